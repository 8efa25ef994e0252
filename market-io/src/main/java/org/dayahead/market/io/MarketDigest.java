package org.dayahead.market.io;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.ImmutableList;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import org.dayahead.market.Market;
import org.dayahead.market.Resource;

/** Tells whether a window's market is the one that an earlier run cleared. */
final class MarketDigest {
  private MarketDigest() {}

  /**
   * Stands in for the formats of custom resources. One whose text differs between runs never
   * matches, so it is cleared anew.
   */
  private static final class AnyResource implements ResourceFormat<Resource<?>> {
    @Override
    public String type() {
      return "any";
    }

    @Override
    @SuppressWarnings("unchecked") // A class literal cannot have a wildcard.
    public Class<Resource<?>> resourceClass() {
      return (Class<Resource<?>>) (Class<?>) Resource.class;
    }

    @Override
    public Resource<?> read(String id, FieldReader fields) {
      throw new UnsupportedOperationException("A digest is never read");
    }

    @Override
    public void write(Resource<?> resource, FieldWriter fields) {
      fields.text("text", resource.toString()).reserveOffers(resource.reserveOffers());
      resource
          .uncertainties()
          .forEach(series -> fields.appended("uncertainties").uncertain("series", series));
    }
  }

  static String of(Market market) {
    Hasher hasher = Hashing.murmur3_128().newHasher();
    add(
        new CaseWriter(
                ImmutableList.<ResourceFormat<?>>builder()
                    .addAll(BuiltInFormats.ALL)
                    .add(new AnyResource())
                    .build())
            .write(market),
        hasher);
    return hasher.hash().toString();
  }

  private static void add(JsonNode node, Hasher hasher) {
    if (node.isNumber()) {
      hasher.putDouble(node.doubleValue());
    } else {
      hasher.putUnencodedChars(node.asText()).putInt(node.size());
    }
    node.fieldNames().forEachRemaining(hasher::putUnencodedChars);
    node.forEach(inner -> add(inner, hasher));
  }
}
