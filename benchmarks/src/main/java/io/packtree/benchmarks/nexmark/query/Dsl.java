package io.packtree.benchmarks.nexmark.query;

import io.packtree.benchmarks.nexmark.event.Event.Bid;
import io.packtree.benchmarks.nexmark.event.JsonSerde;
import java.time.Duration;
import java.util.Comparator;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.kstream.Grouped;
import org.apache.kafka.streams.kstream.JoinWindows;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.StreamJoined;
import org.apache.kafka.streams.processor.StateStore;

/** What the queries have in common. */
final class Dsl {
  /** The usual length of NEXMark's windows, and of the gap that ends a session. */
  static final Duration WINDOW = Duration.ofSeconds(10);

  /**
   * Longer than any input. One topic can run ahead of another by any amount, above all of a
   * repartition topic, and a shorter grace period would let that decide the results.
   */
  static final Duration GRACE = Duration.ofHours(1);

  /** Breaks ties, so that the highest of some bids is the same in whatever order they come. */
  private static final Comparator<Bid> BY_PRICE =
      Comparator.comparingLong(Bid::price)
          .thenComparingLong(Bid::dateTime)
          .thenComparingLong(Bid::auction)
          .thenComparingLong(Bid::bidder)
          .thenComparing(Bid::extra);

  private Dsl() {}

  static Bid higher(Bid one, Bid other) {
    return BY_PRICE.compare(one, other) >= 0 ? one : other;
  }

  static <V> Grouped<Long, V> groupedAs(Class<V> type) {
    return Grouped.with(Serdes.Long(), new JsonSerde<>(type));
  }

  static <V, S extends StateStore> Materialized<Long, V, S> storedAs(Class<V> type) {
    return Materialized.with(Serdes.Long(), new JsonSerde<>(type));
  }

  static <L, R> StreamJoined<Long, L, R> joinedAs(Class<L> left, Class<R> right) {
    return StreamJoined.with(Serdes.Long(), new JsonSerde<>(left), new JsonSerde<>(right));
  }

  /** Joins a record with those of the other stream that come up to this much later. */
  static JoinWindows followedWithin(Duration time) {
    return JoinWindows.ofTimeDifferenceAndGrace(time, GRACE).before(Duration.ZERO);
  }
}
