package consumer;

import java.util.List;
import java.util.function.Function;
import org.dayahead.market.Aggregator;
import org.dayahead.market.Bus;
import org.dayahead.market.Clearing;
import org.dayahead.market.Horizon;
import org.dayahead.market.Load;
import org.dayahead.market.Market;
import org.dayahead.market.Resource;
import org.dayahead.market.ResourceModel;
import org.dayahead.market.Series;
import org.dayahead.market.Solution;
import org.dayahead.market.Variable;
import org.dayahead.market.analysis.ResourceVerifier;
import org.dayahead.market.io.HtmlReport;

/** Uses the installed artifacts as an application would, with a resource of its own. */
public final class Main {
  private record Diesel(String id, double costPerMwh) implements Resource<Series> {
    @Override
    public Function<Solution, Series> formulate(ResourceModel model) {
      List<Variable> outputMw = model.variables("outputMw", 0, 50);
      for (int slot = 0; slot < model.slots(); slot++) {
        model.inject(slot, outputMw.get(slot));
        model.cost(outputMw.get(slot).times(costPerMwh * model.slotHours()));
      }
      return solution -> solution.series(outputMw);
    }
  }

  private Main() {}

  public static void main(String[] args) {
    Diesel diesel = new Diesel("diesel", 80);
    ResourceVerifier.verify(diesel, Horizon.hours(2));
    Bus bus = Bus.of("island");
    Load homes = Load.builder("homes").demandMw(10, 30).build();
    Aggregator owner = Aggregator.builder("owner").connect(bus).add(diesel).add(homes).build();
    Clearing result = Market.builder().horizon(Horizon.hours(2)).add(owner).clear();
    if (!result.price(bus).equals(Series.of(80, 80))
        || !result.of(owner).scenario(0).of(diesel).equals(Series.of(10, 30))
        || !HtmlReport.of(result).toHtml().contains("diesel: outputMw")) {
      throw new AssertionError(result);
    }
    System.out.println("A separate project cleared a market at " + result.price(bus));
  }
}
