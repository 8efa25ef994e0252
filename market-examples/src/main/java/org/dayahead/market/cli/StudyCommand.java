package org.dayahead.market.cli;

import java.io.IOException;
import java.nio.file.Path;
import org.dayahead.market.analysis.Sweep;
import org.dayahead.market.io.CaseFormat;
import org.dayahead.market.study.EastJapanStudy;
import org.dayahead.market.study.HistoryStudy;
import org.dayahead.market.study.YearStudy;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs a study. */
@Command(
    name = "study",
    description = "Runs a study.",
    subcommands = {StudyCommand.East30.class, StudyCommand.History.class, StudyCommand.Year.class})
final class StudyCommand {
  private StudyCommand() {}

  @Command(
      name = "east30",
      description =
          "The paper's study of east Japan: PV levels 1 to 3 by battery levels 0 to 40%%, with and without line limits.")
  static final class East30 extends Subcommand {
    @Option(
        names = "--out",
        paramLabel = "DIR",
        required = true,
        description = "Writes report.html and study.csv into this folder.")
    private Path folder = Path.of("");

    @Override
    public Integer call() throws IOException {
      Main.prepareFolder(folder);
      EastJapanStudy.checkFree(folder);
      ProgressBar bar = new ProgressBar(err(), ProgressBar.isOnTerminal(), EastJapanStudy.STAGES);
      EastJapanStudy study =
          EastJapanStudy.run(stage -> Sweep.builder().onProgress(bar.nextStage(stage)).build());
      bar.finish();
      study.write(folder);
      out().println(study + "\nWrote report.html and study.csv to " + folder);
      study.failures().forEach(failure -> err().println("A point failed: " + failure.getMessage()));
      return study.failures().isEmpty() ? 0 : Main.FAILED;
    }
  }

  @Command(
      name = "rts-history",
      description =
          "What more scenarios or a larger budget cost and buy, on the weather of RTS-GMLC.")
  static final class History extends Subcommand {
    @Parameters(index = "0", paramLabel = "CASE", description = "RTS-GMLC by area, as a JSON case.")
    private Path caseFile = Path.of("");

    @Parameters(
        index = "1",
        paramLabel = "DATA",
        description = "The folder with DAY_AHEAD_pv.csv and DAY_AHEAD_wind.csv.")
    private Path data = Path.of("");

    @Override
    public Integer call() throws IOException {
      out()
          .print(
              HistoryStudy.table(
                  new HistoryStudy(CaseFormat.standard().read(caseFile), data).run()));
      return 0;
    }
  }

  /** Runs the year of RTS-GMLC. */
  @Command(
      name = "rts-year",
      description = "What firm schedules cost and save over a year of RTS-GMLC.")
  static final class Year extends Subcommand {
    @Parameters(index = "0", paramLabel = "CASE", description = "RTS-GMLC by area, as a JSON case.")
    private Path caseFile = Path.of("");

    @Parameters(
        index = "1",
        paramLabel = "DATA",
        description = "The folder with RTS-GMLC's DAY_AHEAD series.")
    private Path data = Path.of("");

    @Override
    public Integer call() throws IOException {
      out().print(new YearStudy(CaseFormat.standard().read(caseFile), data).table(YearStudy.DAYS));
      return 0;
    }
  }
}
