package org.dayahead.market;

/** An order to buy. Its cost is minus its price times what is accepted. */
public final class Bid extends Order {
  private Bid(Builder<?> builder) {
    super(builder);
  }

  /** Returns a bid that is the same in every slot. */
  public static Bid of(String id, double quantityMw, double pricePerMwh) {
    return builder(id).quantityMw(quantityMw).pricePerMwh(pricePerMwh).build();
  }

  /** Starts a bid. */
  public static Builder<Bid> builder(String id) {
    return new Builder<>("Bid", id, Bid::new);
  }

  @Override
  public Builder<Bid> toBuilder() {
    return copiedTo(builder(id()));
  }
}
