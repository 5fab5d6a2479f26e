package io.packtree.differential;

import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.streams.PackTreeStores;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.KTable;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.query.MultiVersionedKeyQuery;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.VersionedKeyQuery;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.VersionedBytesStoreSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The DSL's operators on versioned tables, and queries through Streams' wrappers. */
class VersionedDslTest {
  private static final Duration HISTORY = Duration.ofSeconds(10);
  private static final List<String> INPUTS = List.of("left", "right", "events");

  @TempDir Path directory;

  @Test
  void joinsAndAggregationsGiveWhatTheyGiveOnRocksDb() {
    assertThat(run("ours", PackTreeStores::versionedKeyValueStore))
        .hasSizeGreaterThan(900)
        .isEqualTo(run("theirs", Stores::persistentVersionedKeyValueStore));
  }

  private List<String> run(
      String name, BiFunction<String, Duration, VersionedBytesStoreSupplier> stores) {
    StreamsBuilder builder = new StreamsBuilder();
    KTable<String, String> left =
        builder.table("left", Materialized.as(stores.apply("lefts", HISTORY)));
    KTable<String, String> right =
        builder.table("right", Materialized.as(stores.apply("rights", HISTORY)));
    builder.<String, String>stream("events").leftJoin(left, (a, b) -> a + "@" + b).to("output");
    left.outerJoin(right, (a, b) -> a + "+" + b, Materialized.as(stores.apply("both", HISTORY)))
        .toStream()
        .to("output");
    left.groupBy((key, value) -> KeyValue.pair("all", value))
        .reduce(
            (all, added) -> "+" + added,
            (all, removed) -> "-" + removed,
            Materialized.as(stores.apply("changes", HISTORY)))
        .toStream()
        .to("output");

    Properties properties = new Properties();
    properties.putAll(
        Map.of(
            StreamsConfig.APPLICATION_ID_CONFIG,
            "versions",
            StreamsConfig.STATE_DIR_CONFIG,
            directory.resolve(name).toString(),
            StreamsConfig.DEFAULT_KEY_SERDE_CLASS_CONFIG,
            Serdes.StringSerde.class,
            StreamsConfig.DEFAULT_VALUE_SERDE_CLASS_CONFIG,
            Serdes.StringSerde.class));
    try (TopologyTestDriver driver = new TopologyTestDriver(builder.build(), properties)) {
      SplittableRandom random = new SplittableRandom(1);
      for (int i = 0; i < 2000; i++) {
        driver
            .createInputTopic(
                INPUTS.get(random.nextInt(3)), new StringSerializer(), new StringSerializer())
            .pipeInput(
                "k" + random.nextInt(5),
                random.nextInt(6) == 0 ? null : "v" + i,
                100_000 + 100L * i - random.nextInt(2) * random.nextLong(15_000));
      }
      List<Object> results =
          new ArrayList<>(
              driver
                  .createOutputTopic("output", new StringDeserializer(), new StringDeserializer())
                  .readRecordsToList());
      StateStore store = driver.getAllStateStores().get("lefts");
      for (int key = 0; key < 5; key++) {
        results.add(
            ask(store, VersionedKeyQuery.withKey("k" + key).asOf(Instant.ofEpochMilli(295_000))));
        try (var versions = ask(store, MultiVersionedKeyQuery.withKey("k" + key))) {
          versions.forEachRemaining(results::add);
        }
      }
      // A VersionedRecord with an end equals no other.
      return results.stream().map(String::valueOf).toList();
    }
  }

  private static <R> R ask(StateStore store, Query<R> query) {
    return store.query(query, PositionBound.unbounded(), new QueryConfig(false)).getResult();
  }
}
