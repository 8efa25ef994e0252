package org.dayahead.market.io.internal;

import static com.google.common.base.Preconditions.checkState;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.base.CharMatcher;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.dayahead.market.InvalidMarketException;
import org.jspecify.annotations.Nullable;

/** Reads text as people save it, and writes files whole or not at all. */
public final class TextFiles {
  /** The largest file that is read, which is 300 times a day with 1,000 scenarios. */
  public static final long MAX_BYTES = 256L << 20;

  private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");
  private static final Charset SHIFT_JIS = Charset.forName("windows-31j");

  /** Western text read as Shift_JIS gives lone, rare kanji, and neither kana nor whole words. */
  private static final Pattern JAPANESE =
      Pattern.compile(
          "[\\u3041-\\u30ff]|\\p{IsHan}{2}|[\\uff66-\\uff9f]{3}|(?<![A-Za-z])\\p{IsHan}(?![A-Za-z])");

  private TextFiles() {}

  /** Writes a file's content. */
  public interface Content {
    void writeTo(Writer writer) throws IOException;
  }

  /** Returns the likeliest reading of a file. */
  public static String read(Path file, @Nullable Charset encoding) throws IOException {
    return readings(file, encoding).get(0);
  }

  /**
   * Returns the possible readings of a file, likeliest first. There are two only where it fits both
   * legacy code pages.
   */
  public static List<String> readings(Path file, @Nullable Charset encoding) throws IOException {
    byte[] bytes = bytesOf(file);
    Charset marked = markedEncoding(bytes);
    Charset known = marked != null ? marked : encoding;
    if (known != null) {
      return List.of(
          decode(bytes, known)
              .orElseThrow(
                  () ->
                      new InvalidMarketException(
                          file
                              + ": it is not valid "
                              + known
                              + "; save it as UTF-8, or name its encoding")));
    }
    Optional<String> utf8 = decode(bytes, UTF_8);
    if (utf8.isPresent()) {
      return List.of(utf8.get());
    }
    Optional<String> western = decode(bytes, WINDOWS_1252);
    Optional<String> japanese = decode(bytes, SHIFT_JIS);
    boolean japaneseFirst = japanese.filter(text -> JAPANESE.matcher(text).find()).isPresent();
    List<String> readings =
        (japaneseFirst ? Stream.of(japanese, western) : Stream.of(western, japanese))
            .flatMap(Optional::stream)
            .toList();
    if (readings.isEmpty()) {
      throw new InvalidMarketException(
          file
              + ": it is not UTF-8, UTF-16, Windows-1252 or Shift_JIS; save it as UTF-8, or name its encoding");
    }
    return readings;
  }

  private static byte[] bytesOf(Path file) throws IOException {
    if (Files.isDirectory(file)) {
      throw new InvalidMarketException(file + ": it is a folder; name a file");
    }
    if (Files.size(file) <= MAX_BYTES) {
      try (InputStream input = Files.newInputStream(file)) {
        // A pipe reports no size.
        byte[] bytes = input.readNBytes((int) MAX_BYTES + 1);
        if (bytes.length > 3 && bytes[0] == 'P' && bytes[1] == 'K' && bytes[2] == 3) {
          throw new InvalidMarketException(
              file + ": it is a workbook or an archive, not text; save the sheet as CSV");
        }
        if (bytes.length <= MAX_BYTES) {
          return bytes;
        }
      }
    }
    throw new InvalidMarketException(
        file
            + ": it is larger than "
            + (MAX_BYTES >> 20)
            + " MiB; split it, or keep only what the market needs");
  }

  /** Recognises a byte-order mark, or the zero bytes that ASCII characters have in UTF-16. */
  private static @Nullable Charset markedEncoding(byte[] bytes) {
    if (bytes.length < 4) {
      return null;
    }
    int start = ByteBuffer.wrap(bytes).getInt();
    if (start == 0xFFFE0000 || start == 0x0000FEFF) {
      return Charset.forName("UTF-32");
    }
    if (start >>> 16 == 0xFFFE || start >>> 16 == 0xFEFF) {
      return StandardCharsets.UTF_16;
    }
    if (start >>> 8 == 0xEFBBBF) {
      return UTF_8;
    }
    int[] zeros = new int[2];
    int sample = Math.min(bytes.length, 4096);
    for (int index = 0; index < sample; index++) {
      zeros[index % 2] += bytes[index] == 0 ? 1 : 0;
    }
    return zeros[1] > sample / 8
        ? StandardCharsets.UTF_16LE
        : zeros[0] > sample / 8 ? StandardCharsets.UTF_16BE : null;
  }

  private static Optional<String> decode(byte[] bytes, Charset encoding) {
    try {
      String text = encoding.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
      // Old DOS tools end a file with Ctrl-Z.
      return Optional.of(
          CharMatcher.is('\u001a')
              .trimTrailingFrom(CharMatcher.is('\ufeff').trimLeadingFrom(text)));
    } catch (CharacterCodingException e) {
      return Optional.empty();
    }
  }

  /** Returns the encoding of a name, reading Shift_JIS as Windows writes it. */
  public static Charset encoding(String name) {
    try {
      Charset charset = Charset.forName(name);
      return charset.name().equals("Shift_JIS") ? SHIFT_JIS : charset;
    } catch (IllegalArgumentException e) {
      throw new InvalidMarketException(
          "the encoding '"
              + name
              + "' is unknown; give one such as UTF-8, windows-1252 or Shift_JIS",
          e);
    }
  }

  /** Writes UTF-8 beside the file and then moves it into place, making its folder if need be. */
  public static void write(Path file, Content content) throws IOException {
    Path folder = requireNonNull(file.toAbsolutePath().getParent(), "A file needs a folder");
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    // Not createTempFile, whose file only its owner could read.
    Path partial = folder.resolve("." + UUID.randomUUID() + ".part");
    try {
      try (Writer writer = Files.newBufferedWriter(partial, UTF_8, StandardOpenOption.CREATE_NEW)) {
        content.writeTo(writer);
      }
      Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
  }

  /** Returns a text that ships in a jar. */
  public static String resource(String name) {
    try (InputStream input = TextFiles.class.getResourceAsStream(name)) {
      checkState(
          input != null,
          "%s is missing from the class path; keep the resources of market-io and its dependencies",
          name);
      return new String(input.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
