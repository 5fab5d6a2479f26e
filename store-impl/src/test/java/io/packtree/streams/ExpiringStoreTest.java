package io.packtree.streams;

import static io.packtree.query.Field.LONG_KEY;
import static io.packtree.query.Field.LONG_VALUE;
import static io.packtree.streams.Notebook.GET;
import static io.packtree.streams.Notebook.IGNORE;
import static io.packtree.streams.Notebook.STORE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.packtree.query.AggregateQuery;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.query.KeyQuery;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.RangeQuery;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Expiring stores as a topology sees them, with a wall clock that the test moves. */
class ExpiringStoreTest {
  private static final Serde<Long> LONGS = Serdes.Long();
  private static final Duration LIFETIME = Duration.ofSeconds(1);
  private static final long WALL_MS = 1_700_000_000_000L;
  private static final long DAY_MS = Duration.ofDays(1).toMillis();

  @TempDir Path directory;
  private final List<Long> answers = new ArrayList<>();
  private TopologyTestDriver driver;

  private static StoreBuilder<KeyValueStore<Long, Long>> notes() {
    return PackTreeStores.expiringStore(STORE, LIFETIME, LONGS, LONGS).withCachingEnabled();
  }

  private void start(Topology topology) {
    Properties properties = new Properties();
    properties.put(StreamsConfig.STATE_DIR_CONFIG, directory.toString());
    driver = new TopologyTestDriver(topology, properties, Instant.ofEpochMilli(WALL_MS));
  }

  private KeyValueStore<Long, Long> startNotebook() {
    start(Notebook.topology(notes(), answers));
    return driver.getKeyValueStore(STORE);
  }

  @AfterEach
  void stop() {
    if (driver != null) {
      driver.close();
    }
  }

  private void send(long timeMs, long key, long value) {
    send(Notebook.INPUT, timeMs, key, value);
  }

  private void send(String topic, long timeMs, long key, long value) {
    driver
        .createInputTopic(topic, LONGS.serializer(), LONGS.serializer())
        .pipeInput(key, value, timeMs);
  }

  private List<Long> output() {
    return driver
        .createOutputTopic("output", LONGS.deserializer(), LONGS.deserializer())
        .readValuesToList();
  }

  private <R> R ask(Query<R> query) {
    return driver
        .getAllStateStores()
        .get(STORE)
        .query(query, PositionBound.unbounded(), new QueryConfig(false))
        .getResult();
  }

  private static List<Long> valuesOf(KeyValueIterator<Long, Long> entries) {
    try (entries) {
      List<Long> values = new ArrayList<>();
      entries.forEachRemaining(entry -> values.add(entry.value));
      return values;
    }
  }

  @Test
  void anEntryLivesForExactlyItsTimeAfterItsLastWrite() {
    startNotebook();
    send(0, 1, 10);
    send(999, 1, GET);
    send(1000, 1, GET);
    send(1000, 1, 11);
    send(1500, 1, 12);
    send(2499, 1, GET);
    send(2500, 1, GET);
    send(2000, 1, GET);
    send(2500, 1, 13);
    send(1500, 1, 14);
    send(2500, 1, GET);

    assertThat(answers).containsExactly(10L, null, 12L, null, null, null);
  }

  @Test
  void noKindOfReadSeesAnExpiredEntry() {
    KeyValueStore<Long, Long> store = startNotebook();
    for (long key : new long[] {1, 5, 3}) {
      send(100, key, 100 + key);
    }
    send(600, 2, 20);
    send(600, 4, 40);
    send(1100, 0, IGNORE);

    assertThat(store.get(3L)).isNull();
    assertThat(store.approximateNumEntries()).isEqualTo(2);
    assertThat(valuesOf(store.all())).containsExactly(20L, 40L);
    assertThat(valuesOf(store.reverseAll())).containsExactly(40L, 20L);
    assertThat(valuesOf(store.range(3L, 5L))).containsExactly(40L);
    assertThat(valuesOf(store.reverseRange(1L, 3L))).containsExactly(20L);
    assertThat(valuesOf(store.prefixScan(0, Serdes.Integer().serializer())))
        .containsExactly(20L, 40L);
    assertThat(ask(KeyQuery.<Long, Long>withKey(1L))).isNull();
    assertThat(ask(KeyQuery.<Long, Long>withKey(2L))).isEqualTo(20);
    assertThat(valuesOf(ask(RangeQuery.withNoBounds()))).containsExactly(20L, 40L);
    assertThat(ask(AggregateQuery.count())).isEqualTo(2);
    assertThat(ask(AggregateQuery.sum(LONG_VALUE))).isEqualTo(BigInteger.valueOf(60));
    assertThat(ask(AggregateQuery.max(LONG_KEY))).hasValue(4L);
    assertThat(store.delete(5L)).isNull();
    assertThat(store.putIfAbsent(1L, 0L)).isNull();
    assertThat(store.putIfAbsent(2L, 0L)).isEqualTo(20);
  }

  @Test
  void anIteratorKeepsWhatExpiresWhileItIsOpen() {
    KeyValueStore<Long, Long> store = startNotebook();
    send(0, 1, 10);
    KeyValueIterator<Long, Long> open = store.all();
    send(5000, 2, 20);

    assertThat(valuesOf(open)).containsExactly(10L);
  }

  @Test
  void aRecordFromTheFutureEmptiesNoStoreAndStopsNoClock() {
    KeyValueStore<Long, Long> store = startNotebook();
    send(0, 1, 10);
    send(WALL_MS + DAY_MS, 2, 20);
    send(999, 1, GET);
    send(1000, 1, GET);
    send(1000, 3, 30);
    assertThat(answers).containsExactly(10L, null);

    driver.advanceWallClockTime(Duration.ofDays(1));
    send(1000, 0, IGNORE);
    assertThat(valuesOf(store.all())).containsExactly(20L);
  }

  @Test
  void aProducerThatIsALittleAheadMovesTimeUpToTheWallClock() {
    KeyValueStore<Long, Long> store = startNotebook();
    send(WALL_MS - 1000, 1, 10);
    assertThat(store.get(1L)).isEqualTo(10);
    send(WALL_MS - 999, 2, 20);
    send(WALL_MS + 60_000, 3, 30);

    assertThat(valuesOf(store.all())).containsExactly(20L, 30L);
  }

  @Test
  void aPunctuationOnTheWallClockMovesNoTime() {
    start(
        Notebook.topology(notes(), answers)
            .addProcessor("punctuator", Punctuator::new, "in")
            .connectProcessorAndStateStores("punctuator", STORE));
    send(0, 1, 10);
    driver.advanceWallClockTime(Duration.ofMinutes(1));

    assertThat(valuesOf(driver.<Long, Long>getKeyValueStore(STORE).all()))
        .containsExactly(10L, 10L);
  }

  @Test
  void whatATestPutsInAdvanceOutlivesItsFirstRecord() {
    startNotebook().put(1L, 10L);
    send(WALL_MS, 1, GET);

    assertThat(answers).containsExactly(10L);
  }

  private static final class Punctuator implements Processor<Long, Long, Void, Void> {
    @Override
    public void init(ProcessorContext<Void, Void> context) {
      KeyValueStore<Long, Long> store = context.getStateStore(STORE);
      context.schedule(
          Duration.ofMinutes(1),
          PunctuationType.WALL_CLOCK_TIME,
          now -> store.put(2L, store.get(1L)));
    }

    @Override
    public void process(Record<Long, Long> record) {}
  }

  @Test
  void aCountStartsAgainAndNothingIsSentWhenItExpires() {
    StreamsBuilder builder = new StreamsBuilder();
    builder.stream(Notebook.INPUT, Consumed.with(LONGS, LONGS))
        .groupByKey()
        .count(PackTreeStores.expiringTable(STORE, LIFETIME, LONGS, LONGS).withCachingEnabled())
        .toStream()
        .to("output", Produced.with(LONGS, LONGS));
    start(builder.build());
    for (long timeMs : new long[] {0, 900, 1800, 2800, 2900}) {
      send(timeMs, 1, 0);
    }
    send(9000, 2, 0);

    assertThat(output()).containsExactly(1L, 2L, 3L, 1L, 2L, 1L);
    try (var entries = driver.<Long, Long>getKeyValueStore(STORE).all()) {
      assertThat(entries).toIterable().containsExactly(KeyValue.pair(2L, 1L));
    }
    assertThat(ask(AggregateQuery.sum(LONG_VALUE))).isEqualTo(BigInteger.ONE);
  }

  @Test
  void aJoinFindsNoExpiredRowThoughTheTableGetsNoUpdate() {
    StreamsBuilder builder = new StreamsBuilder();
    KStream<Long, Long> events = builder.stream(Notebook.INPUT, Consumed.with(LONGS, LONGS));
    events
        .leftJoin(
            builder.table("rows", PackTreeStores.expiringTable(STORE, LIFETIME, LONGS, LONGS)),
            (event, row) -> row)
        .to("output", Produced.with(LONGS, LONGS));
    start(builder.build());
    send("rows", 0, 1, 10);
    send(999, 1, 0);
    send(1000, 1, 0);

    assertThat(output()).containsExactly(10L, null);
  }

  @Test
  void theChangelogIsBoundedUnlessTheUserSaysOtherwise() {
    assertThat(notes().logConfig())
        .isEqualTo(
            Map.of(
                "cleanup.policy",
                "compact,delete",
                "retention.ms",
                "86401000",
                "retention.bytes",
                "-1"));
    assertThat(notes().withLoggingEnabled(Map.of("retention.ms", "7")).logConfig())
        .isEqualTo(
            Map.of(
                "cleanup.policy", "compact,delete", "retention.ms", "7", "retention.bytes", "-1"));
    assertThat(notes().withLoggingDisabled().loggingEnabled()).isFalse();
    assertThat(
            PackTreeStores.expiringStore(STORE, Duration.ofMillis(Long.MAX_VALUE), LONGS, LONGS)
                .logConfig())
        .containsEntry("retention.ms", Long.toString(Long.MAX_VALUE));
  }

  @Test
  void aTimeToLiveMustBePositive() {
    for (Duration bad : List.of(Duration.ZERO, Duration.ofNanos(5), Duration.ofDays(-1))) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> PackTreeStores.expiringTable(STORE, bad, LONGS, LONGS))
          .withMessageContaining("timeToLive must be");
    }
  }
}
