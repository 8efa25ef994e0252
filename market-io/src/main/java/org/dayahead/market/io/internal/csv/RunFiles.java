package org.dayahead.market.io.internal.csv;

import java.nio.file.Path;
import java.util.stream.Stream;
import org.dayahead.market.io.internal.output.FileKind;
import org.dayahead.market.io.internal.output.OutputFolder;

/**
 * The files that the commands write. They all share {@code report.html}, so each run replaces any
 * other's.
 */
public final class RunFiles {
  public static final FileKind STUDY = CsvOutput.kind("study.csv", "pvLevel,batteryPercent,");

  private RunFiles() {}

  /**
   * Returns a folder in which the result file, or for a study the report, shows that the run is
   * complete.
   */
  public static OutputFolder in(Path folder) {
    return new OutputFolder(
        folder,
        Stream.concat(
                ResultTables.FILES.stream(),
                Stream.of(STUDY, FileKind.JOURNAL, FileKind.REPORT, FileKind.RESULT))
            .toList());
  }
}
