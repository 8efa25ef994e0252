package org.dayahead.market.benchmark;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** This process's memory in MiB, or NaN where the system does not tell. */
public final class Memory {
  private static final double MIB = 1 << 20;

  private Memory() {}

  public static double residentMib() {
    return fromStatus("VmRSS:");
  }

  static double peakResidentMib() {
    return fromStatus("VmHWM:");
  }

  /** Returns the sum of the heap pools' peaks, which is at least the heap's own peak. */
  static double peakHeapMib() {
    return ManagementFactory.getMemoryPoolMXBeans().stream()
            .filter(pool -> pool.getType() == MemoryType.HEAP)
            .mapToLong(pool -> pool.getPeakUsage().getUsed())
            .sum()
        / MIB;
  }

  public static String describe(double mib) {
    return Double.isNaN(mib) ? "unknown" : Long.toString(Math.round(mib));
  }

  private static double fromStatus(String field) {
    try (Stream<String> lines = Files.lines(Path.of("/proc/self/status"))) {
      return lines
          .filter(line -> line.startsWith(field))
          .mapToDouble(line -> Long.parseLong(line.replaceAll("\\D", "")) / 1024.0)
          .findFirst()
          .orElse(Double.NaN);
    } catch (IOException notLinux) {
      return Double.NaN;
    }
  }
}
