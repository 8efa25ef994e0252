package org.dayahead.market.internal.network;

import java.util.Arrays;
import org.dayahead.market.internal.compile.MarketModel;
import org.dayahead.market.internal.program.ProgramBuilder;
import org.dayahead.market.internal.program.Rows;
import org.dayahead.market.internal.program.Terms;
import org.dayahead.market.internal.run.Run;

/** A grid with a balance row for each bus and slot, whose dual is the price. */
abstract class NodalGrid extends Grid {
  final Rows[] balance;

  NodalGrid(MarketModel model, ProgramBuilder program, Injections given) {
    super(model, program, given);
    balance = new Rows[injections.length];
  }

  /** Adds the rows, once the lines' flows are among the injections. */
  final void addBalances(Run run) {
    for (int bus = 0; bus < balance.length; bus++) {
      run.checkStop();
      int first = program.linear().rows();
      for (Terms injection : injections[bus]) {
        program.addEquation(injection, 0, 0);
      }
      balance[bus] = program.rowsSince(first);
    }
  }

  /** Adds a factor times a line's flow to a sum. */
  void addFlow(int line, int slot, double factor, Terms sum) {
    sum.add(forward[line].get(slot), factor);
    if (!backward[line].isEmpty()) {
      sum.add(backward[line].get(slot), -factor);
    }
  }

  @Override
  final int addOutageRow(OutageLimit limit) {
    Terms flow = new Terms();
    addFlow(limit.line(), limit.slot(), 1, flow);
    addFlow(limit.outage(), limit.slot(), limit.factor(), flow);
    double capacity = emergency(limit.line());
    int row = program.linear().addRow(-capacity - flow.constant(), capacity - flow.constant());
    flow.addToRow(program.linear(), 0, 1);
    return row;
  }

  @Override
  public final Terms demand(int bus, int slot) {
    Terms rows = new Terms();
    rows.add(balance[bus].get(slot), 1);
    return rows;
  }

  @Override
  public final double[][] prices(double[] duals) {
    double[][] prices = new double[balance.length][];
    for (int bus = 0; bus < prices.length; bus++) {
      prices[bus] = balance[bus].in(duals);
    }
    return prices;
  }

  @Override
  final double withdrawPricedRows(double[] duals) {
    for (Rows rows : balance) {
      Arrays.fill(duals, rows.first(), rows.first() + rows.count(), 0);
    }
    return 0;
  }
}
