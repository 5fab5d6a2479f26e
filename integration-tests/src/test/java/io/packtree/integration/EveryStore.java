package io.packtree.integration;

import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.Instance;
import io.packtree.integration.fixture.Workload;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.kstream.KGroupedStream;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.SessionWindows;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.query.KeyQuery;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.query.StateQueryRequest;
import org.apache.kafka.streams.query.WindowKeyQuery;
import org.apache.kafka.streams.query.WindowRangeQuery;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.QueryableStoreTypes;

/** One task with a store of each kind, and a global table. Each of the counts sees every update. */
public final class EveryStore implements Workload {
  /** Kafka 3.9 keeps no offset for so few, and replays them on any store. */
  static final long PRICES = 1;

  private static final Duration SECOND = Duration.ofSeconds(1);
  private static final Map<String, EmitStrategy> STRATEGIES =
      Map.of("", EmitStrategy.onWindowUpdate(), "closing-", EmitStrategy.onWindowClose());

  @Override
  public void define(StreamsBuilder builder, String inputTopic) {
    new Totals().define(builder, inputTopic);
    new Tally().define(builder, inputTopic);
    KGroupedStream<Long, Long> ids = builder.stream(inputTopic, Prices.LONGS).groupByKey();
    for (String prefix : List.of("", "closing-")) {
      ids.windowedBy(TimeWindows.ofSizeWithNoGrace(SECOND))
          .emitStrategy(STRATEGIES.get(prefix))
          .count(keptForEver(prefix + "windows"));
      ids.windowedBy(SessionWindows.ofInactivityGapWithNoGrace(SECOND))
          .emitStrategy(STRATEGIES.get(prefix))
          .count(keptForEver(prefix + "sessions"));
    }
    new Prices().define(builder, inputTopic);
  }

  private static <S extends StateStore> Materialized<Long, Long, S> keptForEver(String name) {
    return Materialized.<Long, Long, S>as(name).withRetention(Duration.ofDays(36_500));
  }

  static Ledger prepare(Application application) throws Exception {
    String prices = application.createTopic("input-prices", 1).name();
    application.send(List.of(new ProducerRecord<>(prices, 1L, 10L)));
    return new Ledger(application, 1);
  }

  static void assertAllIn(Instance instance, Ledger ledger) {
    assertLoggedIn(instance, ledger);
    assertThat(new Tally().sumIn(instance)).isEqualTo(ledger.updates());
  }

  static void assertLoggedIn(Instance instance, Ledger ledger) {
    ledger.assertTotalsIn(instance);
    for (String prefix : STRATEGIES.keySet()) {
      var windows =
          instance.store(prefix + "windows", QueryableStoreTypes.<Long, Long>windowStore());
      var sessions =
          instance.store(prefix + "sessions", QueryableStoreTypes.<Long, Long>sessionStore());
      assertThat(sum(windows.all())).as(prefix + "windows").isEqualTo(ledger.updates());
      assertThat(sum(sessions.fetch(0L, -1L))).as(prefix + "sessions").isEqualTo(ledger.updates());
    }
    assertThat(Prices.in(instance)).containsExactly(Map.entry(1L, 10L));
  }

  /** Before 4.3, RocksDB keeps a position in a file of its own. */
  private static void assertPositionsIn(Instance instance, Position expected) {
    Map<String, Query<?>> queries =
        Map.of(
            Totals.STORE,
            KeyQuery.withKey(1L),
            Tally.STORE,
            KeyQuery.withKey(1L),
            "windows",
            WindowKeyQuery.withKeyAndWindowStartRange(1L, Instant.EPOCH, Instant.EPOCH),
            "sessions",
            WindowRangeQuery.withKey(1L));
    queries.forEach(
        (store, query) -> {
          QueryResult<?> answer =
              instance
                  .query(StateQueryRequest.inStore(store).withQuery(query))
                  .getPartitionResults()
                  .get(0);
          if (answer.getResult() instanceof KeyValueIterator<?, ?> entries) {
            entries.close();
          }
          assertThat(answer.getPosition()).as(store).isEqualTo(expected);
        });
  }

  private static long sum(KeyValueIterator<?, Long> counts) {
    try (counts) {
      long sum = 0;
      while (counts.hasNext()) {
        sum += counts.next().value;
      }
      return sum;
    }
  }

  /** Runs in this JVM, checks every store before and after more input, and replays nothing. */
  static void run(Application application, String suppliers, Ledger ledger) throws Exception {
    Instance instance = application.startOn(suppliers, new EveryStore());
    assertAllIn(instance, ledger);
    assertPositionsIn(instance, application.inputPosition());
    ledger.send(500);
    application.awaitCommitted();
    assertAllIn(instance, ledger);
    instance.stop();
    assertThat(instance.restoredRecords()).isLessThanOrEqualTo(PRICES);
  }
}
