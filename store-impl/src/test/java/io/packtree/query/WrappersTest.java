package io.packtree.query;

import static io.packtree.query.Field.LONG_KEY;
import static io.packtree.query.Field.LONG_VALUE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.packtree.streams.PackTreeDslStoreSuppliers;
import io.packtree.streams.PackTreeStores;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Properties;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.TopologyConfig;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.SessionWindows;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.RangeQuery;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.ValueAndTimestamp;
import org.apache.kafka.streams.state.ValueTimestampHeaders;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Queries through the metering, caching and logging layers that Streams puts around a store. */
class WrappersTest {
  private static final String STORE = "store";
  private static final String INPUT = "input";
  private static final Serde<Long> LONGS = Serdes.Long();

  @TempDir Path directory;
  private final Properties properties = new Properties();

  /** Feeds the keys -100 to 200, each with twice its value; the positive ones have headers. */
  private void run(Consumer<StreamsBuilder> topology, Consumer<StateStore> checks) {
    properties.put(StreamsConfig.APPLICATION_ID_CONFIG, "wrappers");
    properties.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, "127.0.0.1:0");
    properties.put(StreamsConfig.STATE_DIR_CONFIG, directory.toString());
    properties.put(StreamsConfig.DEFAULT_KEY_SERDE_CLASS_CONFIG, Serdes.LongSerde.class);
    properties.put(StreamsConfig.DEFAULT_VALUE_SERDE_CLASS_CONFIG, Serdes.LongSerde.class);
    properties.put(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, PackTreeDslStoreSuppliers.class);
    StreamsBuilder builder = new StreamsBuilder(new TopologyConfig(new StreamsConfig(properties)));
    topology.accept(builder);
    try (TopologyTestDriver driver = new TopologyTestDriver(builder.build(), properties)) {
      var input = driver.createInputTopic(INPUT, LONGS.serializer(), LONGS.serializer());
      for (long key = -100; key <= 200; key++) {
        RecordHeaders headers = new RecordHeaders();
        if (key > 0) {
          headers.add("trace", new byte[(int) key]);
        }
        input.pipeInput(new TestRecord<>(key, 2 * key, headers, 1000 + key));
      }
      checks.accept(driver.getAllStateStores().get(STORE));
    }
  }

  private static <R> R ask(StateStore store, Query<R> query) {
    return store.query(query, PositionBound.unbounded(), new QueryConfig(true)).getResult();
  }

  private static void assertAnswers(StateStore store) {
    assertThat(ask(store, AggregateQuery.count())).isEqualTo(301);
    assertThat(ask(store, AggregateQuery.sum(LONG_VALUE))).isEqualTo(30_100);
    assertThat(ask(store, AggregateQuery.min(LONG_VALUE).where(LONG_KEY.between(-5L, 5L))))
        .hasValue(-10L);
    assertThat(ask(store, AggregateQuery.top(2, LONG_VALUE)))
        .map(entry -> entry.key(LONGS.deserializer()))
        .containsExactly(200L, 199L);
  }

  private static <V> Consumer<StreamsBuilder> storing(
      StoreBuilder<? extends KeyValueStore<Long, V>> store,
      Function<Record<Long, Long>, V> toValue) {
    return builder ->
        builder.addStateStore(store.withCachingEnabled()).<Long, Long>stream(INPUT)
            .process(
                () ->
                    new Processor<Long, Long, Void, Void>() {
                      private KeyValueStore<Long, V> entries;

                      @Override
                      public void init(ProcessorContext<Void, Void> context) {
                        entries = context.getStateStore(STORE);
                      }

                      @Override
                      public void process(Record<Long, Long> record) {
                        entries.put(record.key(), toValue.apply(record));
                      }
                    },
                STORE);
  }

  @Test
  void aPlainStore() {
    var store = Stores.keyValueStoreBuilder(PackTreeStores.keyValueStore(STORE), LONGS, LONGS);

    run(storing(store, Record::value), WrappersTest::assertAnswers);
  }

  @Test
  void aTimestampedStore() {
    var store =
        Stores.timestampedKeyValueStoreBuilder(
            PackTreeStores.timestampedKeyValueStore(STORE), LONGS, LONGS);

    run(
        storing(store, record -> ValueAndTimestamp.make(record.value(), record.timestamp())),
        WrappersTest::assertAnswers);
  }

  @Test
  void aStoreWithHeaders() {
    var store =
        Stores.timestampedKeyValueStoreWithHeadersBuilder(
            PackTreeStores.timestampedKeyValueStoreWithHeaders(STORE), LONGS, LONGS);

    run(
        storing(
            store,
            record ->
                ValueTimestampHeaders.make(record.value(), record.timestamp(), record.headers())),
        WrappersTest::assertAnswers);
  }

  @ParameterizedTest
  @ValueSource(strings = {"DEFAULT", "HEADERS"})
  void aTable(String format) {
    properties.put("dsl.store.format", format);

    run(builder -> builder.table(INPUT, Materialized.as(STORE)), WrappersTest::assertAnswers);
  }

  @ParameterizedTest
  @ValueSource(strings = {"DEFAULT", "HEADERS"})
  void aTableOnTheTimestampedSupplier(String format) {
    properties.put("dsl.store.format", format);

    run(
        builder ->
            builder.table(INPUT, Materialized.as(PackTreeStores.timestampedKeyValueStore(STORE))),
        WrappersTest::assertAnswers);
  }

  @ParameterizedTest
  @ValueSource(strings = {"DEFAULT", "HEADERS"})
  void aWindowedAggregation(String format) {
    properties.put("dsl.store.format", format);
    run(
        builder ->
            builder.<Long, Long>stream(INPUT)
                .groupByKey()
                .windowedBy(TimeWindows.ofSizeAndGrace(Duration.ofMillis(200), Duration.ofHours(1)))
                .reduce(Long::sum, Materialized.as(STORE)),
        store -> {
          assertAnswers(store);
          assertThat(ask(store, AggregateQuery.count().perWindow()))
              .containsExactly(
                  Map.entry(Instant.ofEpochMilli(800), 100L),
                  Map.entry(Instant.ofEpochMilli(1000), 200L),
                  Map.entry(Instant.ofEpochMilli(1200), 1L));
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"DEFAULT", "HEADERS"})
  void sessions(String format) {
    properties.put("dsl.store.format", format);
    run(
        builder ->
            builder.<Long, Long>stream(INPUT)
                .groupByKey()
                .windowedBy(SessionWindows.ofInactivityGapWithNoGrace(Duration.ofMillis(500)))
                .reduce(Long::sum, Materialized.as(STORE)),
        WrappersTest::assertAnswers);
  }

  @Test
  void entriesInTheRecordCacheAreNotSeen() {
    run(
        builder -> builder.table(INPUT, Materialized.as(STORE)),
        store -> {
          @SuppressWarnings("unchecked")
          var table = (KeyValueStore<Long, Object>) store;
          table.put(999L, table.get(1L));

          assertThat(table.get(999L)).isNotNull();
          assertThat(ask(store, AggregateQuery.max(LONG_KEY))).hasValue(200L);
        });
  }

  /** The limit that docs/queries.md describes. It lies in Streams' adapter for plain stores. */
  @Test
  void aTableOnThePlainSupplierRefusesAggregatesAndRanges() {
    run(
        builder -> builder.table(INPUT, Materialized.as(PackTreeStores.keyValueStore(STORE))),
        store -> {
          assertThatIllegalArgumentException().isThrownBy(() -> ask(store, AggregateQuery.count()));
          assertThatThrownBy(() -> ask(store, RangeQuery.withNoBounds()))
              .isInstanceOf(ClassCastException.class);
        });
  }
}
