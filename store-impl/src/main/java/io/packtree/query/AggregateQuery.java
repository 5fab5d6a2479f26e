package io.packtree.query;

import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.StateQueryResult;

/**
 * An aggregate that a PackTree store computes on its compressed blocks. In a window or session
 * store, each window or session that has not expired is an entry, whose key is the record's own.
 *
 * <pre>{@code
 * var query = AggregateQuery.sum(Field.LONG_VALUE).where(Field.LONG_KEY.between(-5L, 5L));
 * BigInteger sum = query.merge(streams.query(StateQueryRequest.inStore("counts").withQuery(query)));
 * }</pre>
 *
 * <p>Each partition answers from a snapshot, while its writer goes on. Entries still in Streams'
 * record cache are not seen. A query is immutable, and may be shared and run again.
 *
 * <p>Minimum, maximum, top and bottom order doubles as {@link Double#compare} does: -0.0 is below
 * 0.0, and NaN is above everything.
 *
 * @param <R> the result, of one partition or of several merged
 */
public sealed interface AggregateQuery<R> extends Query<R> permits Plan {
  /** The number of entries, whatever their keys and values are. */
  static AggregateQuery<Long> count() {
    return Plan.count();
  }

  /** The sum, which is zero for no entries. */
  static <S extends Number> AggregateQuery<S> sum(Field<?, S> field) {
    return Plan.sum(field);
  }

  /** The arithmetic mean. */
  static <S extends Number> AggregateQuery<Average<S>> average(Field<?, S> field) {
    return Plan.average(field);
  }

  /** The least number, if there is any. */
  static <N extends Number & Comparable<N>> AggregateQuery<Optional<N>> min(Field<N, ?> field) {
    return Plan.extreme(field, false);
  }

  /** The greatest number, if there is any. */
  static <N extends Number & Comparable<N>> AggregateQuery<Optional<N>> max(Field<N, ?> field) {
    return Plan.extreme(field, true);
  }

  /**
   * The {@code n} entries with the greatest numbers, greatest first, and all that tie with the last
   * of them, however many. Ties are in the order of their keys' bytes.
   *
   * @throws IllegalArgumentException unless {@code n} is positive
   */
  static <N extends Number & Comparable<N>> AggregateQuery<List<Ranked<N>>> top(
      int n, Field<N, ?> field) {
    return Plan.leaders(n, field, true);
  }

  /** Like {@link #top}, for the least numbers, least first. */
  static <N extends Number & Comparable<N>> AggregateQuery<List<Ranked<N>>> bottom(
      int n, Field<N, ?> field) {
    return Plan.leaders(n, field, false);
  }

  /**
   * Like {@link #top}, for the sum over each key's entries. With {@link Condition#timeBetween},
   * these are the busiest keys of that time. Hopping and sliding windows overlap, so their sum
   * counts a record several times.
   */
  static <S extends Number> AggregateQuery<List<Ranked<S>>> topTotals(int n, Field<?, S> field) {
    return Plan.leadingTotals(n, field, true);
  }

  /** Like {@link #topTotals}, for the least sums, least first. */
  static <S extends Number> AggregateQuery<List<Ranked<S>>> bottomTotals(int n, Field<?, S> field) {
    return Plan.leadingTotals(n, field, false);
  }

  /**
   * Returns this query with a result for each time at which a window or session starts, if any
   * entry of that time meets the conditions. It fails on a key-value store.
   *
   * @throws IllegalStateException if this query is per window already
   */
  AggregateQuery<SortedMap<Instant, R>> perWindow();

  /**
   * Returns this query for only the entries that also meet a condition.
   *
   * @throws IllegalArgumentException if the query would read keys, or values, as two types
   */
  AggregateQuery<R> where(Condition condition);

  /**
   * Merges the results of all partitions that {@code KafkaStreams.query} asked: those on this
   * instance, standbys included. To leave those out, name the active ones with {@code
   * withPartitions}; under {@code requireActive()} alone, a standby is a failure.
   *
   * @throws org.apache.kafka.streams.errors.InvalidStateStoreException if no partition answered, or
   *     one is absent, not active or behind the position bound; asking again may help
   * @throws org.apache.kafka.streams.errors.StreamsException if a partition failed otherwise
   */
  R merge(StateQueryResult<R> result);

  /**
   * Merges results of this query for different partitions, such as those of several instances.
   *
   * @throws IllegalArgumentException if there are none
   */
  R merge(Collection<R> results);
}
