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
import java.util.Set;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final String ROOT = "org.dayahead.market";
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages(ROOT);

  @Test
  void packagesFormNoCycle() {
    slices().matching("org.dayahead.(**)").should().beFreeOfCycles().check(CLASSES);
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
            "java..",
            "com.google.common..",
            "org.jspecify..")
        .check(CLASSES);
  }

  @Test
  void coreNeedsGuavaAndSlf4jAlone() {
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
        .resideInAnyPackage("com.google.ortools..", "org.ejml..")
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
}
