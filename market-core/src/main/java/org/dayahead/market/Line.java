package org.dayahead.market;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;
import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.OptionalDouble;
import org.dayahead.market.internal.text.Text;
import org.jspecify.annotations.Nullable;

/**
 * Carries power between two buses; a flow is positive from {@link #from} to {@link #to}. A line
 * with a reactance obeys DC power flow. The flow of one without is chosen by the market.
 *
 * <pre>{@code
 * Line tie = Line.builder("tie", Bus.of("north"), Bus.of("south")).capacityMw(60).build();
 * }</pre>
 */
public final class Line {
  /** The power on which reactances are per unit. */
  public static final double BASE_MVA = 100;

  private final Checks checks;
  private final Bus from;
  private final Bus to;
  private final double capacityMw;
  private final double minFlowMw;
  private final double maxFlowMw;
  private final OptionalDouble reactance;
  private final double phaseShiftDegrees;
  private final double minAngleDegrees;
  private final double maxAngleDegrees;
  private final double lossShare;
  private final boolean linearLoss;
  private final double costPerMwh;
  private final OptionalDouble emergencyCapacityMw;

  private Line(Builder builder) {
    checks = builder.checks;
    from = builder.from;
    to = builder.to;
    capacityMw = builder.capacityMw;
    minFlowMw = builder.minFlowMw;
    maxFlowMw = builder.maxFlowMw;
    reactance = builder.reactance;
    phaseShiftDegrees = builder.phaseShiftDegrees;
    minAngleDegrees = builder.minAngleDegrees;
    maxAngleDegrees = builder.maxAngleDegrees;
    lossShare = builder.lossShare;
    linearLoss = builder.linearLoss;
    costPerMwh = builder.costPerMwh;
    emergencyCapacityMw = builder.emergencyCapacityMw;
  }

  /** Starts an unlimited, controllable line between two different buses. */
  public static Builder builder(String id, Bus from, Bus to) {
    return new Builder(id, from, to);
  }

  /** Returns a builder that holds this line. */
  public Builder toBuilder() {
    Builder builder =
        builder(id(), from, to)
            .capacityMw(capacityMw)
            .minFlowMw(minFlowMw)
            .maxFlowMw(maxFlowMw)
            .phaseShiftDegrees(phaseShiftDegrees)
            .minAngleDegrees(minAngleDegrees)
            .maxAngleDegrees(maxAngleDegrees)
            .lossShare(lossShare)
            .linearLoss(linearLoss)
            .costPerMwh(costPerMwh);
    reactance.ifPresent(builder::reactance);
    builder.emergencyCapacityMw = emergencyCapacityMw;
    return builder;
  }

  /** Returns the id. */
  public String id() {
    return checks.id();
  }

  /** Returns the bus that a positive flow leaves. */
  public Bus from() {
    return from;
  }

  /** Returns the bus that a positive flow reaches. */
  public Bus to() {
    return to;
  }

  /** See {@link Builder#capacityMw}. */
  public double capacityMw() {
    return capacityMw;
  }

  /** See {@link Builder#emergencyCapacityMw}. */
  public double emergencyCapacityMw() {
    return emergencyCapacityMw.orElse(capacityMw);
  }

  /** See {@link Builder#minFlowMw}. */
  public double minFlowMw() {
    return minFlowMw;
  }

  /** See {@link Builder#maxFlowMw}. */
  public double maxFlowMw() {
    return maxFlowMw;
  }

  /** See {@link Builder#reactance}. */
  public OptionalDouble reactance() {
    return reactance;
  }

  /** See {@link Builder#phaseShiftDegrees}. */
  public double phaseShiftDegrees() {
    return phaseShiftDegrees;
  }

  /** See {@link Builder#minAngleDegrees}. */
  public double minAngleDegrees() {
    return minAngleDegrees;
  }

  /** See {@link Builder#maxAngleDegrees}. */
  public double maxAngleDegrees() {
    return maxAngleDegrees;
  }

  /** See {@link Builder#lossShare}. */
  public double lossShare() {
    return lossShare;
  }

  /** See {@link Builder#linearLoss}. */
  public boolean hasLinearLoss() {
    return linearLoss;
  }

  /** See {@link Builder#costPerMwh}. */
  public double costPerMwh() {
    return costPerMwh;
  }

  /** Returns the lowest flow that the capacity, the flow limits and the angle limits all allow. */
  public double lowestFlowMw() {
    return capacityMw == 0 ? 0 : Math.max(Math.max(-capacityMw, minFlowMw), flowAtAngleLimitMw(-1));
  }

  /** Returns the highest flow that the capacity, the flow limits and the angle limits all allow. */
  public double highestFlowMw() {
    return capacityMw == 0 ? 0 : Math.min(Math.min(capacityMw, maxFlowMw), flowAtAngleLimitMw(1));
  }

  private double flowAtAngleLimitMw(int direction) {
    double perUnit = reactance.orElse(0);
    if (perUnit == 0) {
      return direction * POSITIVE_INFINITY;
    }
    double angleDegrees = direction * perUnit > 0 ? maxAngleDegrees : minAngleDegrees;
    return BASE_MVA * Math.toRadians(angleDegrees - phaseShiftDegrees) / perUnit;
  }

  private List<Object> fields() {
    return List.of(
        checks,
        from,
        to,
        capacityMw,
        minFlowMw,
        maxFlowMw,
        reactance,
        phaseShiftDegrees,
        minAngleDegrees,
        maxAngleDegrees,
        lossShare,
        linearLoss,
        costPerMwh,
        emergencyCapacityMw());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Line that && fields().equals(that.fields());
  }

  @Override
  public int hashCode() {
    return fields().hashCode();
  }

  @Override
  public String toString() {
    return checks.toString();
  }

  /** Builds a {@link Line}. */
  public static final class Builder {
    private final Checks checks;
    private final Bus from;
    private final Bus to;
    private double capacityMw = POSITIVE_INFINITY;
    private double minFlowMw = NEGATIVE_INFINITY;
    private double maxFlowMw = POSITIVE_INFINITY;
    private OptionalDouble reactance = OptionalDouble.empty();
    private double phaseShiftDegrees;
    private double minAngleDegrees = NEGATIVE_INFINITY;
    private double maxAngleDegrees = POSITIVE_INFINITY;
    private double lossShare;
    private boolean linearLoss;
    private double costPerMwh;
    private OptionalDouble emergencyCapacityMw = OptionalDouble.empty();

    private Builder(String id, Bus from, Bus to) {
      this.checks = Checks.of("Line", id);
      this.from = requireNonNull(from, "from");
      this.to = requireNonNull(to, "to");
      if (from.equals(to)) {
        throw checks.refuse("both ends are bus '" + from.id() + "'; join two different buses");
      }
    }

    /**
     * Sets the most that is sent each way; infinite by default. At 0 the line is out of service: it
     * carries nothing and does not tie the voltage angles of its ends.
     */
    public Builder capacityMw(double mw) {
      capacityMw = checks.limit("capacity", mw);
      return this;
    }

    /**
     * Sets the most that it carries each way after one of the market's {@link Outages}; its
     * capacity by default. It is the only limit that holds then. A controllable line keeps its
     * flow, and so has no use for one.
     */
    public Builder emergencyCapacityMw(double mw) {
      emergencyCapacityMw = OptionalDouble.of(checks.limit("emergencyCapacity", mw));
      return this;
    }

    /**
     * Sets a lowest signed flow, for limits that differ by direction; minus infinity by default.
     */
    public Builder minFlowMw(double mw) {
      minFlowMw = mw == NEGATIVE_INFINITY ? mw : checks.finite("minFlow", mw);
      return this;
    }

    /** Sets a highest signed flow, for limits that differ by direction; infinite by default. */
    public Builder maxFlowMw(double mw) {
      maxFlowMw = mw == POSITIVE_INFINITY ? mw : checks.finite("maxFlow", mw);
      return this;
    }

    /**
     * Makes the flow obey DC power flow, with a reactance per unit on 100 MVA. At 0 both ends have
     * one voltage angle; a negative reactance is a series capacitor.
     */
    public Builder reactance(double perUnit) {
      reactance = OptionalDouble.of(checks.finite("reactance", perUnit));
      return this;
    }

    /**
     * Sets the shift of a phase shifter; 0 by default. A positive shift lowers the flow. It needs a
     * reactance.
     */
    public Builder phaseShiftDegrees(double degrees) {
      phaseShiftDegrees = checks.between("phaseShift", degrees, -360, 360);
      return this;
    }

    /**
     * Sets the lowest voltage angle of {@code from} less that of {@code to}; none by default. It
     * needs a reactance.
     */
    public Builder minAngleDegrees(double degrees) {
      minAngleDegrees = degrees == NEGATIVE_INFINITY ? degrees : checks.finite("minAngle", degrees);
      return this;
    }

    /**
     * Sets the highest voltage angle of {@code from} less that of {@code to}; none by default. It
     * needs a reactance.
     */
    public Builder maxAngleDegrees(double degrees) {
      maxAngleDegrees = degrees == POSITIVE_INFINITY ? degrees : checks.finite("maxAngle", degrees);
      return this;
    }

    /**
     * Sets the share of the power sent that does not arrive, in either direction; 0 by default. It
     * needs a controllable line. The flow and its limits are at the sending end. Sending both ways
     * at once only burns power: the clearing avoids that where it costs nothing, and warns
     * elsewhere.
     */
    public Builder lossShare(double share) {
      lossShare = checks.between("loss", share, 0, 1);
      return this;
    }

    /**
     * Applies MATPOWER's rule for DC lines instead of the physical one; false by default. The flow
     * is then always that at {@code from}, and {@code (1 - loss) × flow} arrives at {@code to}
     * whatever its sign. A negative flow thus gains energy, and the result warns of that.
     */
    public Builder linearLoss(boolean linear) {
      linearLoss = linear;
      return this;
    }

    /**
     * Sets the cost of each MWh sent either way into a line without a reactance; 0 by default.
     * Under a {@linkplain #linearLoss linear loss} a negative flow earns it instead.
     */
    public Builder costPerMwh(double cost) {
      costPerMwh = checks.nonNegative("cost", cost);
      return this;
    }

    /** Returns the line, unless its limits allow no flow or its fields do not go together. */
    public Line build() {
      boolean limitsAngle = Double.isFinite(minAngleDegrees) || Double.isFinite(maxAngleDegrees);
      if (reactance.isEmpty() && (phaseShiftDegrees != 0 || limitsAngle)) {
        throw checks.refuse("a phase shift or an angle limit needs a reactance; give one");
      }
      if (reactance.isPresent() && lossShare != 0) {
        throw checks.refuse(
            "loss", lossShare, "DC power flow has no losses, so remove the loss or the reactance");
      }
      if (reactance.isPresent() && costPerMwh != 0) {
        throw checks.refuse(
            "cost",
            costPerMwh,
            "only a controllable flow can have one, so remove the cost or the reactance");
      }
      if (reactance.orElse(1) == 0
          && (phaseShiftDegrees < minAngleDegrees || phaseShiftDegrees > maxAngleDegrees)) {
        throw checks.refuse(
            "phaseShift",
            phaseShiftDegrees,
            "at zero reactance it is the angle, so keep it within the angle limits");
      }
      Line line = new Line(this);
      if (line.lowestFlowMw() > line.highestFlowMw()) {
        throw checks.refuse(
            "its limits ask for at least "
                + Text.number(line.lowestFlowMw())
                + " MW and at most "
                + Text.number(line.highestFlowMw())
                + " MW; widen them");
      }
      return line;
    }
  }
}
