package io.packtree.query;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.util.OptionalDouble;

/** An average as a sum and a count, so that those of partitions can be merged. */
public record Average<S extends Number>(S sum, long count) {
  /** Empty if no entry was counted. */
  public OptionalDouble value() {
    if (count == 0) {
      return OptionalDouble.empty();
    }
    return OptionalDouble.of(
        sum instanceof BigInteger exact
            ? new BigDecimal(exact)
                .divide(BigDecimal.valueOf(count), MathContext.DECIMAL128)
                .doubleValue()
            : sum.doubleValue() / count);
  }
}
