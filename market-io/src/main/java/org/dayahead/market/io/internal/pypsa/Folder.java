package org.dayahead.market.io.internal.pypsa;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSortedMap;
import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.dayahead.market.InvalidMarketException;
import org.dayahead.market.internal.text.Text;
import org.dayahead.market.io.internal.TextFiles;

/** The files of an export, and the warnings about them. */
final class Folder {
  private static final Set<String> READ =
      Set.of(
          "network",
          "snapshots",
          "investment_periods",
          "buses",
          "carriers",
          "lines",
          "line_types",
          "transformers",
          "transformer_types",
          "links",
          "loads",
          "generators",
          "storage_units",
          "stores",
          "global_constraints");

  /** These play no part in PyPSA's own optimisation. */
  private static final Set<String> IDLE = Set.of("shapes", "sub_networks", "shunt_impedances");

  private static final Set<String> UNSUPPORTED =
      Set.of("processes", "scenarios", "flow_based_constraints", "flow_based_domains");

  private final Path path;
  private final Map<String, CsvFile> files = new HashMap<>();
  private final Map<String, List<String>> namesByWarning = new LinkedHashMap<>();

  Folder(Path path) throws IOException {
    this.path = path;
    if (!Files.isRegularFile(path.resolve("buses.csv"))) {
      throw new InvalidMarketException(
          path
              + ": it is no folder with a buses.csv; name a case file, or a folder that PyPSA's export_to_csv_folder wrote");
    }
    for (Path file : ImmutableList.sortedCopyOf(MoreFiles.listFiles(path))) {
      String name = MoreFiles.getNameWithoutExtension(file);
      String list = name.replaceFirst("-.*", "");
      if (!MoreFiles.getFileExtension(file).equals("csv") || IDLE.contains(list)) {
        continue;
      }
      if (name.endsWith("-pw")) {
        String header = TextFiles.read(file, null).lines().findFirst().orElse("");
        throw new InvalidMarketException(
            file
                + ", column '"
                + header.substring(header.lastIndexOf(',') + 1)
                + "': piecewise curves are not supported; give one number, or split the component");
      }
      if (UNSUPPORTED.contains(name) && file(name).size() > 0) {
        throw file(name)
            .refuse(
                file(name).nameColumn(),
                "'" + file(name).name(0) + "'",
                name + " are not supported; remove them");
      }
      if (!READ.contains(list) && !UNSUPPORTED.contains(list)) {
        warn("These files are no part of a PyPSA export, and were not read", name + ".csv");
      }
    }
  }

  boolean has(String name) {
    return Files.exists(path.resolve(name + ".csv"));
  }

  CsvFile file(String name) {
    return files.computeIfAbsent(name, unused -> new CsvFile(path.resolve(name + ".csv")));
  }

  int slots() {
    return Math.max(1, file("snapshots").size());
  }

  /** Returns a field of the network itself, or an empty text. */
  String setting(String column) {
    return file("network").size() == 0 ? "" : file("network").cell(0, column);
  }

  /** Returns a list's active components. */
  List<Component> components(String list) {
    CsvFile file = file(list);
    Set<String> names = new HashSet<>();
    List<Component> active = new ArrayList<>();
    for (int row = 0; row < file.size(); row++) {
      Component component = new Component(this, list, row);
      if (component.name().isBlank() || !names.add(component.name())) {
        throw component.refuse(
            file.nameColumn(), "the name is blank or repeated; give each its own");
      }
      if (component.flag("active", true)) {
        active.add(component);
      }
    }
    return active;
  }

  /**
   * Refuses a series for a component that its list lacks, since that is what a damaged list looks
   * like.
   */
  void checkSeriesHaveOwners() {
    ImmutableSortedMap.copyOf(files)
        .forEach(
            (name, series) -> {
              if (name.contains("-") && series.size() > 0) {
                String list = name.replaceFirst("-.*", "");
                CsvFile owners = file(list);
                Set<String> known =
                    IntStream.range(0, owners.size())
                        .mapToObj(owners::name)
                        .collect(toImmutableSet());
                series.columns().stream()
                    .skip(1)
                    .filter(column -> !known.contains(column))
                    .findFirst()
                    .ifPresent(
                        column -> {
                          throw series.refuse(
                              column,
                              "the header",
                              list + ".csv has no such name; add it there, or remove the column");
                        });
              }
            });
  }

  void warn(String text, String name) {
    namesByWarning.computeIfAbsent(text, unused -> new ArrayList<>()).add(name);
  }

  List<String> warnings() {
    return namesByWarning.entrySet().stream()
        .map(warning -> warning.getKey() + ": " + Text.some(warning.getValue(), ", ") + ".")
        .toList();
  }
}
