package org.dayahead.market.io;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import org.dayahead.market.Aggregator;
import org.dayahead.market.Bus;
import org.dayahead.market.Horizon;
import org.dayahead.market.InvalidMarketException;
import org.dayahead.market.Load;
import org.dayahead.market.Market;
import org.dayahead.market.Resource;
import org.dayahead.market.Series;
import org.dayahead.market.internal.text.Text;
import org.dayahead.market.io.internal.TextFiles;
import org.dayahead.market.io.internal.matpower.MatlabData;
import org.dayahead.market.io.internal.matpower.MatpowerGrid;

/**
 * A version 2 MATPOWER case, read as data, from which to build markets. It is immutable.
 *
 * <pre>{@code
 * Market hour = MatpowerCase.read(Path.of("case14.m")).toMarketBuilder().build();
 * }</pre>
 *
 * <p>Buses have their numbers as ids. Other ids are {@code gen}, {@code branch} and {@code dcline}
 * with the row's number, and {@code load} and {@code shunt} with the bus's. What is out of service
 * or at an isolated bus is left out.
 */
public final class MatpowerCase {
  private final String name;
  private final MatpowerGrid grid;
  private final List<MatpowerGrid.Sited> resources;
  private final Series loadShape;
  private final boolean hasDcLines;
  private final BiFunction<Bus, Resource<?>, String> grouping;

  private MatpowerCase(
      String name,
      MatpowerGrid grid,
      List<MatpowerGrid.Sited> resources,
      Series loadShape,
      boolean hasDcLines,
      BiFunction<Bus, Resource<?>, String> grouping) {
    this.name = name;
    this.grid = grid;
    this.resources = resources;
    this.loadShape = loadShape;
    this.hasDcLines = hasDcLines;
    this.grouping = grouping;
  }

  /**
   * Reads a {@code .m} file.
   *
   * @throws InvalidMarketException with the line, if it is no such case or computes its data in
   *     code
   */
  public static MatpowerCase read(Path file) throws IOException {
    return of(new MatlabData(file.toString(), TextFiles.read(file, null)));
  }

  /** Reads the text of a {@code .m} file, as {@link #read} does. */
  public static MatpowerCase parse(String text) {
    return of(new MatlabData("The case", text));
  }

  private static MatpowerCase of(MatlabData data) {
    MatpowerGrid grid = new MatpowerGrid(data);
    return new MatpowerCase(
        data.name(),
        grid,
        grid.resources(),
        Series.constant(1),
        true,
        (bus, resource) -> "bus" + bus.id());
  }

  /** Returns the buses, in the file's order. */
  public List<Bus> buses() {
    return List.copyOf(grid.areas().keySet());
  }

  /**
   * Returns the number of a bus's area, or throws {@link InvalidMarketException} if there is no
   * such bus.
   */
  public int area(Bus bus) {
    return requireNonNull(grid.areas().get(known(bus)));
  }

  private Bus known(Bus bus) {
    if (!grid.areas().containsKey(bus)) {
      throw new InvalidMarketException(
          "The case has no bus '"
              + bus.id()
              + "'; name one of "
              + Text.some(buses().stream().map(Bus::id).toList(), ", "));
    }
    return bus;
  }

  /**
   * Returns this case with each bus's demand times a factor in each slot. Shunts stay as they are.
   */
  public MatpowerCase withLoadShape(Series factors) {
    return new MatpowerCase(name, grid, resources, requireNonNull(factors), hasDcLines, grouping);
  }

  /** Returns this case with one more resource at one of its buses. */
  public MatpowerCase with(Bus bus, Resource<?> resource) {
    List<MatpowerGrid.Sited> more = new ArrayList<>(resources);
    more.add(new MatpowerGrid.Sited(known(bus), requireNonNull(resource), MatpowerGrid.Kind.OTHER));
    return new MatpowerCase(name, grid, more, loadShape, hasDcLines, grouping);
  }

  /** Returns this case without its DC lines, as MATPOWER solves it unless they are toggled on. */
  public MatpowerCase withoutDcLines() {
    return new MatpowerCase(name, grid, resources, loadShape, false, grouping);
  }

  /**
   * Returns this case with each resource owned by the aggregator that a function names. By default
   * each bus has one, such as {@code bus7}. An aggregator carries power between its own buses
   * without limit, so one that spans buses takes the lines between them out of the market: to keep
   * the grid, put the bus into the name.
   */
  public MatpowerCase groupedBy(BiFunction<Bus, Resource<?>, String> aggregatorId) {
    return new MatpowerCase(
        name, grid, resources, loadShape, hasDcLines, requireNonNull(aggregatorId));
  }

  /**
   * Returns a builder to go on with. Its horizon is one hour, or an hour for each value of the load
   * shape.
   */
  public Market.Builder toMarketBuilder() {
    Market.Builder market = Market.builder().name(name).horizon(Horizon.hours(loadShape.size()));
    grid.areas().keySet().forEach(market::add);
    grid.branches().forEach(market::add);
    if (hasDcLines) {
      grid.dcLines().forEach(market::add);
    }
    Map<String, Aggregator.Builder> aggregators = new LinkedHashMap<>();
    Set<List<Object>> connected = new HashSet<>();
    for (MatpowerGrid.Sited sited : resources) {
      if (hasDcLines || sited.kind() != MatpowerGrid.Kind.DC_LINE_LOSS) {
        Resource<?> resource =
            sited.kind() == MatpowerGrid.Kind.DEMAND
                ? shaped((Load) sited.resource())
                : sited.resource();
        String id = grouping.apply(sited.bus(), resource);
        Aggregator.Builder aggregator =
            aggregators.computeIfAbsent(id, Aggregator::builder).add(resource);
        if (connected.add(List.of(id, sited.bus()))) {
          aggregator.connect(sited.bus());
        }
      }
    }
    aggregators.values().forEach(aggregator -> market.add(aggregator.build()));
    return market;
  }

  private Load shaped(Load load) {
    return load.toBuilder()
        .demandMw(loadShape.times(load.demandMw().scenarios().get(0).get(0)))
        .build();
  }
}
