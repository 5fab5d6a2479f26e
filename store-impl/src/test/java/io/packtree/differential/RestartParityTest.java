package io.packtree.differential;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.differential.Script.Event;
import io.packtree.differential.Script.Send;
import io.packtree.differential.Script.Step;
import io.packtree.streams.PackTreeDslStoreSuppliers;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.StreamsConfig.InternalConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyConfig;
import org.apache.kafka.streams.processor.internals.RestartableTask;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers.RocksDBDslStoreSuppliers;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.config.Configurator;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The same script on RocksDB and on PackTree. After each step, both must have written the same
 * records in the same order to every topic, changelogs included.
 */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RestartParityTest {
  private static final String STREAMS_LOG = "org.apache.kafka.streams";

  enum Cache {
    OFF(0),
    /** A few entries, so that it evicts while processors iterate. */
    TINY(1500),
    LARGE(10 << 20);

    final long bytes;

    Cache(long bytes) {
      this.bytes = bytes;
    }
  }

  record Case(Operator operator, Cache cache, String format, long seed) {
    /**
     * Streams gives RocksDB's time-ordered windows a cache of their own, which fills at another
     * pace. The changelogs then get other intermediate values. And on either store, a window that
     * expires by an eviction is never emitted, so these cases retain their windows.
     */
    boolean evictsAtOtherMoments() {
      return cache == Cache.TINY
          && operator.emitsOnClose()
          && operator != Operator.SESSIONS_ON_CLOSE;
    }

    List<Step> script(int runs) {
      return seed % 3 == 1 ? Script.withAReset(seed, runs) : Script.of(seed, runs);
    }

    /** Whether both kinds of store are inside a user's wrapper. */
    boolean isWrapped() {
      return seed % 5 == 2;
    }

    Class<?> rocksDb() {
      return isWrapped() ? OldWrappers.AroundRocksDb.class : RocksDBDslStoreSuppliers.class;
    }

    Class<?> packTree() {
      return isWrapped() ? OldWrappers.AroundPackTree.class : PackTreeDslStoreSuppliers.class;
    }

    boolean compares(String topic) {
      return topic.equals(Operator.OUTPUT) || !evictsAtOtherMoments();
    }
  }

  @TempDir Path directory;

  /** Streams warns of each record that it skips. */
  @BeforeAll
  static void silenceWarnings() {
    Configurator.setLevel(STREAMS_LOG, Level.ERROR);
  }

  @AfterAll
  static void allowWarnings() {
    Configurator.setLevel(STREAMS_LOG, (Level) null);
  }

  /**
   * A round runs each operator with the record cache off and on, once in each format. Four rounds
   * cover every pair of a cache and a format.
   */
  private static Stream<Case> round(long round) {
    List<Case> cases = new ArrayList<>();
    long turn = round;
    for (Operator operator : Operator.values()) {
      List<Cache> caches = List.of(Cache.OFF, turn % 2 == 0 ? Cache.TINY : Cache.LARGE);
      for (int i = 0; i < caches.size(); i++) {
        String format = (turn / 2 + i) % 2 == 0 ? "DEFAULT" : "HEADERS";
        cases.add(new Case(operator, caches.get(i), format, 1000 * round + cases.size()));
      }
      turn++;
    }
    return cases.stream();
  }

  /** One case for each operator, with the caches and formats in turn. */
  static Stream<Case> halfARound() {
    return round(0).filter(test -> Set.of(0L, 3L, 5L, 6L).contains(test.seed() % 8));
  }

  static Stream<Case> moreRounds() {
    return LongStream.rangeClosed(Long.getLong("parity.from", 0), Long.getLong("parity.to", 12))
        .boxed()
        .flatMap(RestartParityTest::round)
        .filter(test -> test.operator().name().matches(System.getProperty("parity.only", ".*")));
  }

  @ParameterizedTest
  @MethodSource("halfARound")
  void everyOperatorEmitsWhatItDoesOnRocksDb(Case test) throws IOException {
    List<String> output = assertSameOutput(test, test.script(5));

    assertThat(output).anyMatch(line -> line.startsWith(Operator.OUTPUT));
  }

  @Tag("long")
  @ParameterizedTest
  @MethodSource("moreRounds")
  void andSoItDoesForManySeeds(Case test) throws IOException {
    assertSameOutput(test, test.script(8));
  }

  @Test
  void aLateRecordAfterARestartAddsToItsWindow() throws IOException {
    List<Step> script = new ArrayList<>(Collections.nCopies(5, new Send("left", "a", "1", 1000)));
    script.addAll(
        List.of(
            new Send("left", "a", "1", 61_000),
            Event.RESTART,
            new Send("left", "a", "1", 59_000),
            Event.WIPE));

    List<String> output =
        assertSameOutput(new Case(Operator.TUMBLING, Cache.OFF, "DEFAULT", 0), script);

    assertThat(output).last().asString().startsWith("output [a@0/60000] = 6 at 59000");
  }

  /** Few scripts make the cache evict into a segment that a processor's scan has yet to reach. */
  @Test
  void aScanFindsWhatTheCacheEvictsAheadOfIt() throws IOException {
    Case test = new Case(Operator.COGROUP_SLIDING, Cache.TINY, "HEADERS", 4025);

    assertSameOutput(test, Script.of(test.seed(), 8));
  }

  private List<String> assertSameOutput(Case test, List<Step> script) throws IOException {
    List<List<String>> expected = run(test, script, test.rocksDb(), "rocksdb");
    List<List<String>> actual = run(test, script, test.packTree(), "packtree");

    for (int step = 0; step < expected.size(); step++) {
      Object what = step < script.size() ? script.get(step) : "the end";
      assertThat(actual.get(step))
          .as("%s, step %d: %s", test, step, what)
          .isEqualTo(expected.get(step));
    }
    return actual.stream().flatMap(List::stream).toList();
  }

  /** Returns the output of each step, and then that of the final stop. */
  private List<List<String>> run(Case test, List<Step> script, Class<?> suppliers, String name)
      throws IOException {
    Path state = directory.resolve(name + "-state");
    StreamsConfig config = configure(test, suppliers, state);
    RestartableTask task = new RestartableTask(() -> topology(test, config), config);
    List<List<String>> output = new ArrayList<>();
    task.start();
    for (Step step : script) {
      if (step instanceof Send send) {
        task.send(recordOf(send));
      } else if (step == Event.COMMIT) {
        task.commit();
      } else if (step == Event.REVIVE || step == Event.REVIVE_WIPED) {
        task.revive(step == Event.REVIVE_WIPED);
      } else {
        task.stop();
        if (step == Event.WIPE) {
          Utils.delete(state.toFile());
        }
        if (step == Event.RESET) {
          task.resetOffsets();
        }
        task.start();
        if (step == Event.RESET) {
          task.reprocess("left", "right");
        }
      }
      output.add(linesOf(test, task));
    }
    task.stop();
    output.add(linesOf(test, task));
    if (suppliers == test.packTree()) {
      assertThat(state).isDirectoryRecursivelyContaining("glob:**/data.packtree");
    }
    return output;
  }

  private static StreamsConfig configure(Case test, Class<?> suppliers, Path state) {
    Map<String, Object> properties = new HashMap<>();
    properties.put(StreamsConfig.APPLICATION_ID_CONFIG, "parity");
    properties.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, "127.0.0.1:0");
    properties.put(StreamsConfig.STATE_DIR_CONFIG, state.toString());
    properties.put(StreamsConfig.DEFAULT_KEY_SERDE_CLASS_CONFIG, Serdes.StringSerde.class);
    properties.put(StreamsConfig.DEFAULT_VALUE_SERDE_CLASS_CONFIG, Serdes.StringSerde.class);
    properties.put(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, test.cache().bytes);
    properties.put(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, suppliers);
    properties.put(StreamsConfig.DSL_STORE_FORMAT_CONFIG, test.format());
    // Otherwise the wall clock would decide what is processed and emitted when.
    properties.put(StreamsConfig.MAX_TASK_IDLE_MS_CONFIG, StreamsConfig.MAX_TASK_IDLE_MS_DISABLED);
    properties.put(InternalConfig.EMIT_INTERVAL_MS_KSTREAMS_OUTER_JOIN_SPURIOUS_RESULTS_FIX, 0L);
    properties.put(InternalConfig.EMIT_INTERVAL_MS_KSTREAMS_WINDOWED_AGGREGATION, 0L);
    return new StreamsConfig(properties, false) {};
  }

  private static Topology topology(Case test, StreamsConfig config) {
    StreamsBuilder builder = new StreamsBuilder(new TopologyConfig(config));
    test.operator().define(builder, test.evictsAtOtherMoments());
    // A self-join has a processor of its own only when it is optimized.
    Properties optimizations = new Properties();
    optimizations.put(
        StreamsConfig.TOPOLOGY_OPTIMIZATION_CONFIG, StreamsConfig.SINGLE_STORE_SELF_JOIN);
    return builder.build(optimizations);
  }

  private static ProducerRecord<byte[], byte[]> recordOf(Send send) {
    var record =
        new ProducerRecord<>(
            send.topic(), 0, send.timeMs(), bytesOf(send.key()), bytesOf(send.value()));
    record.headers().add("origin", bytesOf(send.value()));
    return record;
  }

  private static byte[] bytesOf(String text) {
    return text == null ? null : text.getBytes(ISO_8859_1);
  }

  private static List<String> linesOf(Case test, RestartableTask task) {
    return task.takeOutput().stream()
        .filter(record -> test.compares(record.topic()))
        .map(
            record ->
                "%s %s = %s at %d with %s"
                    .formatted(
                        record.topic(),
                        Bytes.wrap(record.key()),
                        Bytes.wrap(record.value()),
                        record.timestamp(),
                        Arrays.toString(record.headers().toArray())))
        .toList();
  }
}
