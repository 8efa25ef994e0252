package org.dayahead.market.io.internal.output;

import com.google.common.collect.Lists;
import com.google.common.io.Closer;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/**
 * A folder that holds the files of one run. It never holds files of two, and never loses a file
 * that is someone else's.
 *
 * @param kinds all that a run may write. The last goes first and comes last, so its presence shows
 *     that the run is complete.
 */
public record OutputFolder(Path folder, List<FileKind> kinds) {
  /** Refuses a folder in which writing some files would lose someone else's. */
  public void checkFree(Collection<FileKind> written) throws IOException {
    for (FileKind kind : written) {
      Path file = folder.resolve(kind.name());
      if (Files.isDirectory(file)
          || (Files.isRegularFile(file) && Files.size(file) > 0 && !kind.describes(file))) {
        throw new FileAlreadyExistsException(
            file.toString(),
            null,
            "it is not from an earlier run and would be lost; move it, or choose another folder");
      }
    }
  }

  /** Puts a run's files in the place of all of the earlier run's. */
  public void replace(Map<FileKind, Content> contents) throws IOException {
    checkFree(contents.keySet());
    try (Closer closer = Closer.create()) {
      List<StagedFile> staged = new ArrayList<>();
      for (FileKind kind : kinds) {
        Content content = contents.get(kind);
        if (content != null) {
          StagedFile file = StagedFile.of(folder.resolve(kind.name()), content);
          closer.register(file::close);
          staged.add(file);
        }
      }
      for (StagedFile file : staged) {
        file.prepare();
      }
      for (FileKind kind : Lists.reverse(kinds)) {
        if (kind.describes(folder.resolve(kind.name()))) {
          StagedFile.withdraw(folder.resolve(kind.name()), contents.containsKey(kind));
        }
      }
      for (StagedFile file : staged) {
        file.publish();
      }
    }
  }
}
