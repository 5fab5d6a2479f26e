package io.packtree.query;

import io.packtree.internal.engine.aggregate.DoubleRanks;
import io.packtree.internal.engine.aggregate.Filter;
import io.packtree.internal.engine.aggregate.Operand;
import io.packtree.internal.engine.aggregate.Sum;
import java.math.BigInteger;
import java.util.Objects;
import java.util.function.DoublePredicate;
import java.util.function.LongFunction;
import java.util.function.LongPredicate;

/**
 * The key or the value of each entry, read as Kafka's serde for that number writes it. A store does
 * not know its serdes, so choose the field that matches them: the wrong width fails the query, but
 * a Long cannot be told from a Double.
 *
 * <p>Comparisons work like Java's operators: numbers are signed, -0.0 equals 0.0, and a NaN value
 * passes only {@link #notEqualTo}. A bound of NaN throws {@link IllegalArgumentException}.
 *
 * @param <N> the type of the number
 * @param <S> the type of a sum of them
 */
public abstract sealed class Field<N extends Number & Comparable<N>, S extends Number> {
  /** Keys written by {@code Serdes.Integer()}. */
  public static final Integral<Integer> INTEGER_KEY =
      new Integral<>(Operand.INTEGER_KEY, Math::toIntExact);

  /** Keys written by {@code Serdes.Long()}. */
  public static final Integral<Long> LONG_KEY = new Integral<>(Operand.LONG_KEY, Long::valueOf);

  /** Values written by {@code Serdes.Integer()}. */
  public static final Integral<Integer> INTEGER_VALUE =
      new Integral<>(Operand.INTEGER_VALUE, Math::toIntExact);

  /** Values written by {@code Serdes.Long()}, such as those of {@code count()}. */
  public static final Integral<Long> LONG_VALUE = new Integral<>(Operand.LONG_VALUE, Long::valueOf);

  /** Values written by {@code Serdes.Double()}. */
  public static final Floating DOUBLE_VALUE = new Floating();

  final Operand operand;
  final LongFunction<N> fromRank;

  private Field(Operand operand, LongFunction<N> fromRank) {
    this.operand = operand;
    this.fromRank = fromRank;
  }

  /** Both ends are included. Nothing is between them if {@code from} is the greater. */
  public final Condition between(N from, N to) {
    return ranks(firstRank(from), lastRank(to));
  }

  public final Condition equalTo(N number) {
    return between(number, number);
  }

  public final Condition notEqualTo(N number) {
    return new Condition(Filter.outside(operand, firstRank(number), lastRank(number)));
  }

  public final Condition atLeast(N bound) {
    return ranks(firstRank(bound), operand.greatest());
  }

  public final Condition atMost(N bound) {
    return ranks(operand.least(), lastRank(bound));
  }

  public final Condition greaterThan(N bound) {
    long rank = lastRank(bound);
    return rank == operand.greatest() ? none() : ranks(rank + 1, operand.greatest());
  }

  public final Condition lessThan(N bound) {
    long rank = firstRank(bound);
    return rank == operand.least() ? none() : ranks(operand.least(), rank - 1);
  }

  private Condition ranks(long low, long high) {
    return new Condition(Filter.between(operand, low, high));
  }

  private Condition none() {
    return new Condition(Filter.none(operand));
  }

  @Override
  public final String toString() {
    return operand.name();
  }

  /** The first of the ranks that equal a number. Only zero as a double has two. */
  abstract long firstRank(N number);

  abstract long lastRank(N number);

  abstract Sum<S> newSum();

  abstract int compare(S a, S b);

  abstract S add(S a, S b);

  /** Integers or Longs. Their sum is exact. */
  public static final class Integral<N extends Number & Comparable<N>>
      extends Field<N, BigInteger> {
    private Integral(Operand operand, LongFunction<N> fromRank) {
      super(operand, fromRank);
    }

    /**
     * Your own test, which is slower than a comparison. It runs on the querying thread, in no
     * particular order, and may be asked again about one entry. What it throws ends the query.
     */
    public Condition matches(LongPredicate predicate) {
      return new Condition(Filter.matching(operand, Objects.requireNonNull(predicate)));
    }

    @Override
    long firstRank(N number) {
      return number.longValue();
    }

    @Override
    long lastRank(N number) {
      return number.longValue();
    }

    @Override
    Sum<BigInteger> newSum() {
      return new Sum.OfIntegers();
    }

    @Override
    int compare(BigInteger a, BigInteger b) {
      return a.compareTo(b);
    }

    @Override
    BigInteger add(BigInteger a, BigInteger b) {
      return a.add(b);
    }
  }

  /** Doubles. A partition's sum is the double nearest to the exact one. */
  public static final class Floating extends Field<Double, Double> {
    private Floating() {
      super(Operand.DOUBLE_VALUE, DoubleRanks::toDouble);
    }

    /** Like {@link Integral#matches}. */
    public Condition matches(DoublePredicate predicate) {
      Objects.requireNonNull(predicate);
      return new Condition(
          Filter.matching(operand, rank -> predicate.test(DoubleRanks.toDouble(rank))));
    }

    @Override
    long firstRank(Double number) {
      return rankOfBound(number == 0 ? -0.0 : number);
    }

    @Override
    long lastRank(Double number) {
      return rankOfBound(number == 0 ? 0.0 : number);
    }

    private static long rankOfBound(double bound) {
      if (Double.isNaN(bound)) {
        throw new IllegalArgumentException(
            "Nothing compares with NaN; to find it, use matches(Double::isNaN)");
      }
      return DoubleRanks.of(bound);
    }

    @Override
    Sum<Double> newSum() {
      return new Sum.OfDoubles();
    }

    @Override
    int compare(Double a, Double b) {
      return a.compareTo(b);
    }

    @Override
    Double add(Double a, Double b) {
      return a + b;
    }
  }
}
