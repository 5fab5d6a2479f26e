package io.packtree.benchmarks.nexmark.query;

import static io.packtree.benchmarks.nexmark.event.Kind.AUCTIONS;
import static io.packtree.benchmarks.nexmark.event.Kind.BIDS;
import static io.packtree.benchmarks.nexmark.event.Kind.PERSONS;

import io.packtree.benchmarks.nexmark.event.Event;
import io.packtree.benchmarks.nexmark.event.Generator;
import io.packtree.benchmarks.nexmark.event.JsonSerde;
import io.packtree.benchmarks.nexmark.event.Kind;
import java.util.Locale;
import java.util.Set;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Produced;

/**
 * The queries, each with an input that keeps it busy for 30 to 50 seconds, and a cache that its
 * state outgrows several times in that while.
 */
public enum Query {
  Q3(21_000_000, 180, 48),
  Q4(1_200_000, 10, 48),
  Q5(600_000, 300, 12),
  Q7(1_800_000, 300, 24),
  Q8(12_000_000, 60, 96),
  Q11(1_500_000, 1200, 16);

  private static final int EVENTS_PER_SECOND = 20_000;

  private final int events;
  private final int activeSeconds;
  private final long cacheMib;

  Query(int events, int activeSeconds, long cacheMib) {
    this.events = events;
    this.activeSeconds = activeSeconds;
    this.cacheMib = cacheMib;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  public Generator generator() {
    return new Generator(events, EVENTS_PER_SECOND, activeSeconds);
  }

  /** The memory that all of the query's stores share. */
  public long cacheBytes() {
    return cacheMib << 20;
  }

  public Set<Kind> reads() {
    return switch (this) {
      case Q3, Q8 -> Set.of(PERSONS, AUCTIONS);
      case Q4 -> Set.of(AUCTIONS, BIDS);
      case Q5, Q7, Q11 -> Set.of(BIDS);
    };
  }

  public String topicOf(Kind kind) {
    return label() + "." + kind.name().toLowerCase(Locale.ROOT);
  }

  /** Adds the query to the sources' topology. The last value of each key is a final result. */
  public void define(Sources sources, String resultTopic) {
    KStream<?, ?> results =
        switch (this) {
          case Q3 -> LocalItems.of(sources);
          case Q4 -> AveragePrices.of(sources, generator().longestAuction());
          case Q5 -> HotItems.of(sources);
          case Q7 -> HighestBids.of(sources);
          case Q8 -> NewSellers.of(sources);
          case Q11 -> UserSessions.of(sources);
        };
    results
        .<String, Object>map((key, result) -> KeyValue.pair(key.toString(), result))
        .to(resultTopic, Produced.with(Serdes.String(), new JsonSerde<>(Object.class)));
  }

  /** The query's input topics. */
  public Sources sourcesIn(StreamsBuilder builder) {
    return new Sources() {
      @Override
      public <V extends Event> KStream<Long, V> stream(Kind kind, Class<V> type) {
        return builder.stream(topicOf(kind), Consumed.with(Serdes.Long(), new JsonSerde<>(type)));
      }
    };
  }
}
