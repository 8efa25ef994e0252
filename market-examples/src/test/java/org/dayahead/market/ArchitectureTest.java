package org.dayahead.market;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.dayahead.market.internal.pipeline.Pipeline;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final String ROOT = "org.dayahead.market";
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages(ROOT);

  /** The one call from the description into the engine is what {@code clear()} is for. */
  @Test
  void packagesFormNoCycle() {
    slices()
        .matching("org.dayahead.(**)")
        .should()
        .beFreeOfCycles()
        .ignoreDependency(Market.class, Pipeline.class)
        .check(CLASSES);
  }

  /** This also shows that the built-in resources use only the public extension point. */
  @Test
  void theDescriptionKnowsNothingOfTheEngine() {
    classes()
        .that()
        .resideInAPackage(ROOT)
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            ROOT,
            ROOT + ".solver",
            ROOT + ".internal.text",
            ROOT + ".internal.pipeline",
            "java..",
            "com.google.common..",
            "org.jspecify..")
        .check(CLASSES);
  }

  @Test
  void coreNeedsGuavaSlf4jAndEjmlAlone() {
    classes()
        .that()
        .resideInAnyPackage(ROOT + ".internal..", ROOT + ".analysis", ROOT + ".solver")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            ROOT,
            ROOT + ".internal..",
            ROOT + ".analysis",
            ROOT + ".solver",
            "java..",
            "com.google.common..",
            "org.slf4j..",
            "org.ejml..",
            "org.jspecify..")
        .check(CLASSES);
  }

  @Test
  void noOrToolsTypeLeavesItsModule() {
    noClasses()
        .that()
        .resideOutsideOfPackage(ROOT + ".ortools..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("com.google.ortools..")
        .check(CLASSES);
  }

  @Test
  void theExamplesUseThePublicApiAlone() {
    noClasses()
        .that()
        .resideInAPackage(ROOT + ".examples")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("..internal..")
        .check(CLASSES);
  }

  @Test
  void thePublicApiShowsNoInternalOrThirdPartyType() {
    Set<String> api =
        Set.of(ROOT, ROOT + ".analysis", ROOT + ".solver", ROOT + ".io", ROOT + ".ortools");
    assertThat(
            CLASSES.stream()
                .filter(
                    type ->
                        api.contains(type.getPackageName())
                            && type.getModifiers().contains(JavaModifier.PUBLIC))
                .flatMap(type -> type.getMembers().stream())
                .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
                .flatMap(member -> member.getAllInvolvedRawTypes().stream())
                .map(JavaClass::getPackageName)
                .distinct())
        .contains(ROOT)
        .allMatch(name -> api.contains(name) || name.startsWith("java.") || name.isEmpty());
  }

  @Test
  void noStageUsesALaterOne() {
    List<String> stages =
        Stream.of(
                "compile",
                "plan",
                "optimise",
                "commit",
                "dispatch",
                "price",
                "settle",
                "verify",
                "pipeline")
            .map(stage -> ROOT + ".internal." + stage)
            .toList();
    for (int stage = 0; stage + 1 < stages.size(); stage++) {
      noClasses()
          .that()
          .resideInAPackage(stages.get(stage))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(stages.subList(stage + 1, stages.size()).toArray(String[]::new))
          .check(CLASSES);
    }
  }
}
