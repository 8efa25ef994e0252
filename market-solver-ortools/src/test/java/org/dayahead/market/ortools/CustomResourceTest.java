package org.dayahead.market.ortools;

import static java.lang.Double.POSITIVE_INFINITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.dayahead.market.ortools.Markets.A;
import static org.dayahead.market.ortools.Markets.CLOSE;
import static org.dayahead.market.ortools.Markets.assertSameCost;
import static org.dayahead.market.ortools.Markets.at;
import static org.dayahead.market.ortools.Markets.by;
import static org.dayahead.market.ortools.Markets.hours;
import static org.dayahead.market.ortools.Markets.load;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.google.common.collect.ImmutableMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.dayahead.market.Clearing;
import org.dayahead.market.ClearingMethod;
import org.dayahead.market.Expression;
import org.dayahead.market.Horizon;
import org.dayahead.market.InvalidMarketException;
import org.dayahead.market.PiecewiseLinear;
import org.dayahead.market.Resource;
import org.dayahead.market.ResourceModel;
import org.dayahead.market.Risk;
import org.dayahead.market.Series;
import org.dayahead.market.Uncertain;
import org.dayahead.market.Variable;
import org.dayahead.market.analysis.ResourceVerifier;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class CustomResourceTest {
  private static final Horizon TWO_HOURS = Horizon.hours(2);
  private static final Uncertain LIMIT = Uncertain.scenarios(Series.of(5, 6), Series.of(7, 8));

  private static DynamicTest misuse(String message, Consumer<ResourceModel> body) {
    return dynamicTest(
        message,
        () -> {
          assertThatThrownBy(hours(2, at(A, Markets.Custom.of(body)))::clear)
              .isInstanceOf(InvalidMarketException.class)
              .hasMessageContainingAll("Resource 'custom'", message);
          assertThatThrownBy(() -> ResourceVerifier.verify(Markets.Custom.of(body), TWO_HOURS))
              .isInstanceOf(AssertionError.class)
              .hasMessageContaining(message);
        });
  }

  @TestFactory
  Stream<DynamicTest> misuseNamesTheResource() {
    return Stream.of(
        misuse("is in slot 2; give a slot from 0 to 1", model -> model.inject(2, Expression.of(1))),
        misuse("x has the bounds 0.0 and NaN", model -> model.variable("x", 0, Double.NaN)),
        misuse(
            "the cost holds the number NaN",
            model -> model.cost(model.variable("x", 0, 1).times(Double.NaN))),
        misuse(
            "limit in slot 1 holds the number Infinity",
            model -> model.atMost("limit", 1, Expression.of(POSITIVE_INFINITY), Expression.of(0))),
        misuse("belongs to another model", model -> model.inject(0, (Variable) () -> "stranger")),
        misuse("uncertainties() does not list", model -> model.realised(LIMIT)),
        misuse(
            "not convex",
            model -> model.cost(model.variable("x", 0, 1), PiecewiseLinear.slope(2).from(0.5, 1))),
        misuse(
            "quadratic cost but an infinite bound",
            model -> model.quadraticCost(model.variable("x", 0, POSITIVE_INFINITY), 1)),
        misuse(
            "has 3 values but the horizon has 2 slots",
            model -> model.variables("x", 0, Series.of(1, 2, 3))),
        misuse(
            "formulate threw java.lang.IndexOutOfBoundsException",
            model -> model.inject(1, Expression.of(Series.of(1).get(1)))));
  }

  @Test
  void aVariableKeptFromAnotherScenarioIsRefused() {
    AtomicReference<Variable> kept = new AtomicReference<>();
    Resource<?> forgetful =
        Markets.Custom.of(
            model -> {
              kept.compareAndSet(null, model.variables("mw", 0, model.realised(LIMIT)).get(0));
              model.inject(0, kept.get());
            },
            LIMIT);
    assertThatThrownBy(hours(2, at(A, forgetful))::clear)
        .hasMessageContaining("Resource 'custom': the variable 'mw' belongs to another model");
  }

  @Test
  void theVerifierFindsWhatClearingWouldNot() {
    AtomicInteger calls = new AtomicInteger();
    Map<String, Resource<?>> faulty =
        ImmutableMap.of(
            "differently from call to call",
                Markets.Custom.of(
                    model -> model.inject(0, model.variable("mw", 0, calls.incrementAndGet()))),
            "never passes to realised",
                Markets.Custom.of(model -> model.inject(0, Expression.of(1)), LIMIT),
            "gives and takes no power", Markets.Custom.of(model -> {}),
            "reads as null",
                new Markets.Custom(
                    "custom",
                    List.of(),
                    model -> {
                      model.inject(0, Expression.of(1));
                      return solution -> null;
                    }));
    faulty.forEach(
        (message, resource) ->
            assertThatThrownBy(() -> ResourceVerifier.verify(resource, TWO_HOURS))
                .isInstanceOf(AssertionError.class)
                .hasMessageContaining(message));
  }

  @Test
  void theBuiltInResourcesPassTheVerifier() {
    for (Resource<?> resource :
        RandomMarkets.market(4).aggregators().stream()
            .flatMap(aggregator -> aggregator.resources().stream())
            .toList()) {
      assertThatCode(() -> ResourceVerifier.verify(resource, RandomMarkets.market(4).horizon()))
          .doesNotThrowAnyException();
    }
  }

  @Test
  void curvesApplyToExpressionsAndToOneVariableTwice() {
    Resource<Double> twice =
        new Markets.Custom(
            "twice",
            List.of(),
            model -> {
              Variable mw = model.variable("mw", -10, 10);
              model.inject(0, mw.plus(mw).times(0.5));
              model.cost(mw, PiecewiseLinear.slope(1).from(2, 3));
              model.cost(mw, PiecewiseLinear.slope(0).from(4, 10));
              model.cost(mw.times(2).minus(2), PiecewiseLinear.slope(-1).from(0, 1));
              model.quadraticCost(mw, 1);
              return solution -> solution.value(mw.times(10));
            });
    Clearing clearing = hours(1, at(A, twice), at(A, load(5))).clear();
    assertSameCost(clearing.socialCost(), (2 + 9) + 10 + 8 + 25);
    assertThat(clearing.price(A).get(0)).isCloseTo(3 + 10 + 2 + 10, within(1e-4));
    assertThat(clearing.aggregators().get(0).scenario(0).of(twice)).isCloseTo(50, CLOSE);
  }

  @ParameterizedTest
  @EnumSource
  void scenariosMayChangeCostsCoefficientsAndShape(ClearingMethod method) {
    Uncertain units = Uncertain.scenarios(Series.of(3), Series.of(1), Series.of(2));
    Resource<?> shifting =
        Markets.Custom.of(
            model -> {
              double count = model.realised(units).get(0);
              for (int unit = 0; unit < count; unit++) {
                Variable fuel = model.variable("fuel", 0, 100);
                model.inject(0, fuel.times(count));
                model.cost(fuel.times(count * count));
              }
            },
            units);
    // A MW costs 3, 1 and 2.
    assertSameCost(hours(1, at(A, shifting), at(A, load(10))).clear(by(method)).socialCost(), 30);
    assertSameCost(
        hours(1, at(A, shifting).toBuilder().risk(Risk.expected()).build(), at(A, load(10)))
            .clear(by(method))
            .socialCost(),
        20);
  }
}
