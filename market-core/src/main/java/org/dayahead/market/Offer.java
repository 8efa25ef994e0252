package org.dayahead.market;

/** An order to sell. Its cost is its price times what is accepted. */
public final class Offer extends Order {
  private Offer(Builder<?> builder) {
    super(builder);
  }

  /** Returns an offer that is the same in every slot. */
  public static Offer of(String id, double quantityMw, double pricePerMwh) {
    return builder(id).quantityMw(quantityMw).pricePerMwh(pricePerMwh).build();
  }

  /** Starts an offer. */
  public static Builder<Offer> builder(String id) {
    return new Builder<>("Offer", id, Offer::new);
  }

  @Override
  public Builder<Offer> toBuilder() {
    return copiedTo(builder(id()));
  }
}
