package io.packtree.streams;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.SplittableRandom;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.TestInputTopic;
import org.apache.kafka.streams.TopologyConfig;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.KTable;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The same topology and input on RocksDB and on PackTree. */
class DslParityTest {
  private static final List<String> OUTPUTS =
      List.of(
          "count",
          "sum",
          "regrouped",
          "inner",
          "left",
          "outer",
          "foreign",
          "foreign-left",
          "enriched");

  @TempDir Path directory;

  @ParameterizedTest(name = "cache of {0} bytes, format {1}")
  @CsvSource({"0, DEFAULT", "1000000, DEFAULT", "0, HEADERS", "1000000, HEADERS"})
  void aggregationsAndTableJoinsEmitWhatTheyDoOnRocksDb(long cacheBytes, String format) {
    List<String> expected =
        run(BuiltInDslStoreSuppliers.RocksDBDslStoreSuppliers.class, "rocksdb", cacheBytes, format);
    List<String> actual = run(PackTreeDslStoreSuppliers.class, "packtree", cacheBytes, format);

    assertThat(actual).isEqualTo(expected);
    OUTPUTS.forEach(output -> assertThat(actual).anyMatch(line -> line.startsWith(output + " ")));
  }

  private List<String> run(
      Class<?> suppliers, String storeDirectory, long cacheBytes, String format) {
    Properties properties = new Properties();
    properties.put(StreamsConfig.APPLICATION_ID_CONFIG, "parity");
    properties.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, "127.0.0.1:0");
    properties.put(StreamsConfig.STATE_DIR_CONFIG, directory.resolve(storeDirectory).toString());
    properties.put(StreamsConfig.DEFAULT_KEY_SERDE_CLASS_CONFIG, Serdes.LongSerde.class);
    properties.put(StreamsConfig.DEFAULT_VALUE_SERDE_CLASS_CONFIG, Serdes.LongSerde.class);
    properties.put(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, cacheBytes);
    properties.put(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, suppliers);
    properties.put("dsl.store.format", format);
    StreamsBuilder builder = new StreamsBuilder(new TopologyConfig(new StreamsConfig(properties)));
    define(builder);

    try (TopologyTestDriver driver = new TopologyTestDriver(builder.build(), properties)) {
      feed(driver);
      assertThat(directory.resolve(storeDirectory))
          .isDirectoryRecursivelyContaining("glob:**/parity/*/" + storeDirectory + "/sums");
      return observe(driver);
    }
  }

  private static void define(StreamsBuilder builder) {
    var events = builder.<Long, Long>stream("events");
    KTable<Long, Long> orders = builder.table("orders");
    KTable<Long, Long> customers = builder.table("customers");
    events.groupByKey().count().toStream().to("count");
    events.groupByKey().reduce(Long::sum, Materialized.as("sums")).toStream().to("sum");
    orders
        .groupBy((key, value) -> KeyValue.pair(value % 5, key))
        .reduce(Long::sum, (sum, old) -> sum - old)
        .toStream()
        .to("regrouped");
    orders.join(customers, DslParityTest::pair).toStream().to("inner");
    orders.leftJoin(customers, DslParityTest::pair).toStream().to("left");
    orders.outerJoin(customers, DslParityTest::pair).toStream().to("outer");
    orders
        .join(
            customers, (Long customer) -> customer, DslParityTest::pair, Materialized.as("joined"))
        .toStream()
        .to("foreign");
    orders
        .leftJoin(customers, (Long customer) -> customer, DslParityTest::pair)
        .toStream()
        .to("foreign-left");
    events.join(customers, DslParityTest::pair).to("enriched");
  }

  private static Long pair(Long left, Long right) {
    return 1000 * (left == null ? 777 : left) + (right == null ? 777 : right);
  }

  private static void feed(TopologyTestDriver driver) {
    List<TestInputTopic<Long, Long>> inputs = new ArrayList<>();
    for (String topic : List.of("events", "orders", "customers")) {
      inputs.add(
          driver.createInputTopic(topic, Serdes.Long().serializer(), Serdes.Long().serializer()));
    }
    SplittableRandom random = new SplittableRandom(3);
    for (long time = 100; time < 700; time++) {
      Long value = random.nextInt(8) == 0 ? null : random.nextLong(-10, 20);
      inputs
          .get(random.nextInt(3))
          .pipeInput(random.nextLong(-10, 20), value, time - random.nextInt(50));
    }
  }

  private static List<String> observe(TopologyTestDriver driver) {
    List<String> lines = new ArrayList<>();
    for (String output : OUTPUTS) {
      driver
          .createOutputTopic(output, Serdes.Long().deserializer(), Serdes.Long().deserializer())
          .readRecordsToList()
          .forEach(
              record ->
                  lines.add(
                      output
                          + " "
                          + record.key()
                          + " "
                          + record.value()
                          + " "
                          + record.timestamp()));
    }
    for (String store : List.of("sums", "joined")) {
      try (var entries = driver.getTimestampedKeyValueStore(store).all()) {
        entries.forEachRemaining(entry -> lines.add(store + " " + entry));
      }
    }
    return lines;
  }
}
