package org.dayahead.market.cli;

import static com.google.common.base.Preconditions.checkArgument;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.dayahead.market.Market;
import org.dayahead.market.benchmark.Baseline;
import org.dayahead.market.benchmark.LibraryRun;
import org.dayahead.market.benchmark.Memory;
import org.dayahead.market.internal.engine.SingleProgram;
import org.dayahead.market.internal.text.Text;
import org.dayahead.market.io.CaseFormat;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Times the library beside HiGHS. */
@Command(
    name = "benchmark",
    description = {
      "Times each case in a fresh JVM beside HiGHS on one linear program, and checks that the costs agree.",
      "The plain program has a column for every variable. The lean one is the library's own: scaled, without fixed columns, and with equal offers pooled."
    })
final class BenchmarkCommand extends Subcommand {
  @Parameters(arity = "1..*", paramLabel = "CASE", description = "JSON cases.")
  private List<Path> caseFiles = new ArrayList<>();

  @Option(
      names = "--cap",
      paramLabel = "SECONDS",
      description = "The most time for each of HiGHS's solves. Default: 120.")
  private int capSeconds = 120;

  @Option(
      names = "--runs",
      paramLabel = "N",
      description = "How many JVMs to take the median of. Default: 3.")
  private int runs = 3;

  @Option(
      names = "--warm",
      description = "Times the library once its JVM is warm, rather than its first clear.")
  private boolean warm;

  @Override
  public Integer call() throws IOException, InterruptedException {
    checkArgument(
        capSeconds >= 1 && runs >= 1,
        "--cap is %s and --runs is %s; give 1 or more for each",
        capSeconds,
        runs);
    List<List<String>> rows = new ArrayList<>();
    boolean agree = true;
    for (Path caseFile : caseFiles) {
      err().println("Measuring " + caseFile);
      Market market = CaseFormat.standard().read(caseFile);
      LibraryRun library = medianRun(caseFile);
      List<Baseline> baselines =
          Stream.of(SingleProgram.plain(market), SingleProgram.lean(market))
              .map(program -> Baseline.of(program, Duration.ofSeconds(capSeconds)))
              .toList();
      boolean differs =
          baselines.stream().anyMatch(baseline -> baseline.contradicts(library.socialCost()));
      agree &= !differs;
      List<String> row =
          new ArrayList<>(
              List.of(String.valueOf(caseFile.getFileName()), Text.number(seconds(library), 3)));
      for (Baseline baseline : baselines) {
        String atLeast = baseline.socialCost().isEmpty() ? ">" : "";
        row.add(atLeast + Text.number(baseline.seconds(), 3));
        row.add(atLeast + Text.number(baseline.seconds() / seconds(library), 3));
      }
      row.addAll(
          List.of(
              Memory.describe(library.peakHeapMib()),
              Memory.describe(library.peakResidentMib()),
              differs
                  ? "DIFFER"
                  : baselines.stream().anyMatch(baseline -> baseline.socialCost().isPresent())
                      ? "agree"
                      : "unchecked"));
      rows.add(row);
    }
    out()
        .print(
            Text.table(
                List.of(
                    "case",
                    "library s",
                    "HiGHS plain s",
                    "ratio",
                    "HiGHS lean s",
                    "ratio",
                    "heap MiB",
                    "resident MiB",
                    "costs"),
                rows));
    return agree ? 0 : Main.FAILED;
  }

  private LibraryRun medianRun(Path caseFile) throws IOException, InterruptedException {
    List<LibraryRun> all = new ArrayList<>();
    for (int run = 0; run < runs; run++) {
      all.add(LibraryRun.of(caseFile, warm));
    }
    all.sort(Comparator.comparingDouble(this::seconds));
    return all.get(runs / 2);
  }

  private double seconds(LibraryRun run) {
    return warm ? run.warmSeconds() : run.coldSeconds();
  }
}
