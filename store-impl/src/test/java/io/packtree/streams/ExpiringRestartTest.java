package io.packtree.streams;

import static io.packtree.streams.Notebook.DELETE;
import static io.packtree.streams.Notebook.GET;
import static io.packtree.streams.Notebook.IGNORE;
import static io.packtree.streams.Notebook.STORE;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.processor.api.ContextualFixedKeyProcessor;
import org.apache.kafka.streams.processor.api.FixedKeyRecord;
import org.apache.kafka.streams.processor.internals.RestartableTask;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.ValueAndTimestamp;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Expiring stores in one of Streams' own tasks, whose record cache is on, against a TreeMap. */
class ExpiringRestartTest {
  private static final Serde<Long> LONGS = Serdes.Long();
  private static final long LIFETIME_MS = 1000;

  private record Written(long value, long timeMs) {}

  @TempDir Path directory;
  private final List<Long> answers = new ArrayList<>();
  private Supplier<Topology> topology;
  private RestartableTask task;

  private void start(Supplier<Topology> next) throws IOException {
    topology = next;
    if (task == null) {
      var settings =
          Map.of(
              StreamsConfig.APPLICATION_ID_CONFIG, "expiry",
              StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, "127.0.0.1:0",
              StreamsConfig.STATE_DIR_CONFIG, directory.toString());
      task = new RestartableTask(() -> topology.get(), new StreamsConfig(settings));
    } else {
      task.stop();
    }
    task.start();
  }

  @AfterEach
  void stop() throws IOException {
    task.stop();
  }

  private Supplier<Topology> notebook(StoreBuilder<?> store) {
    return () -> Notebook.topology(store, answers);
  }

  private Supplier<Topology> expiringNotebook(long lifetimeMs) {
    return notebook(
        PackTreeStores.expiringStore(STORE, Duration.ofMillis(lifetimeMs), LONGS, LONGS)
            .withCachingEnabled());
  }

  private static Supplier<Topology> table(
      Materialized<Long, Long, KeyValueStore<Bytes, byte[]>> store) {
    return () -> {
      StreamsBuilder builder = new StreamsBuilder();
      builder.stream(Notebook.INPUT, Consumed.with(LONGS, LONGS))
          .filter((key, value) -> value >= 0 || value == DELETE)
          .mapValues(value -> value == DELETE ? null : value)
          .toTable(store.withKeySerde(LONGS).withValueSerde(LONGS));
      return builder.build();
    };
  }

  private static Materialized<Long, Long, KeyValueStore<Bytes, byte[]>> expiring() {
    return PackTreeStores.expiringTable(STORE, Duration.ofMillis(LIFETIME_MS), LONGS, LONGS)
        .withCachingEnabled();
  }

  private void send(long timeMs, long key, long value) {
    task.send(
        new ProducerRecord<>(
            Notebook.INPUT,
            0,
            timeMs,
            LONGS.serializer().serialize("", key),
            LONGS.serializer().serialize("", value)));
  }

  private Map<Long, Long> contents() {
    Map<Long, Long> contents = new TreeMap<>();
    try (var entries = task.<KeyValueStore<Long, Object>>store(STORE).all()) {
      entries.forEachRemaining(
          entry ->
              contents.put(
                  entry.key,
                  (Long)
                      (entry.value instanceof ValueAndTimestamp<?> stamped
                          ? stamped.value()
                          : entry.value)));
    }
    return contents;
  }

  @ParameterizedTest(name = "as a table: {0}")
  @ValueSource(booleans = {false, true})
  void restartsAndRestoresChangeNoResult(boolean isTable) throws IOException {
    start(isTable ? table(expiring()) : expiringNotebook(LIFETIME_MS));
    SplittableRandom random = new SplittableRandom(1);
    Map<Long, Written> model = new TreeMap<>();
    List<Long> expectedAnswers = new ArrayList<>();
    long nowMs = 10_000;
    for (int round = 0; round < 24; round++) {
      for (int i = 0; i < 100; i++) {
        long key = random.nextInt(100);
        // A round ends with time that no changelog record shows.
        long action = i >= 95 ? IGNORE : Math.max(DELETE, random.nextLong(-3, 5));
        long timeMs = nowMs + (i >= 95 ? 100 : random.nextInt(10) == 0 ? -random.nextInt(1500) : 5);
        nowMs = Math.max(nowMs, timeMs);
        if (action >= 0) {
          model.put(key, new Written(action, timeMs));
        }
        long lastExpiredMs = nowMs - LIFETIME_MS;
        model.values().removeIf(written -> written.timeMs <= lastExpiredMs);
        if (action == GET || action == DELETE) {
          Written found = action == GET ? model.get(key) : model.remove(key);
          expectedAnswers.add(found == null ? null : found.value);
        }
        send(timeMs, key, action);
      }
      switch (round % 4) {
        case 0 -> start(topology);
        case 1 -> task.revive(true);
        case 2 -> task.revive(false);
        default -> {}
      }
      Map<Long, Long> expected = new TreeMap<>();
      model.forEach((key, written) -> expected.put(key, written.value));
      assertThat(contents()).isNotEmpty().isEqualTo(expected);
    }
    assertThat(answers).isEqualTo(isTable ? List.of() : expectedAnswers);
  }

  /** As a punctuation on the wall clock would forward it, while the input is years behind. */
  @Test
  void oneWriteWithTheWallClocksTimeExpiresNothingEvenAfterARestore() throws IOException {
    start(Restamp::topology);
    for (long key = 0; key < 1100; key++) {
      send(10_000, key, key == 500 ? Restamp.NOW : 1);
    }
    assertThat(contents()).hasSize(1100);

    task.revive(true);
    assertThat(contents()).hasSize(1100);
    send(11_000, 0, 2);
    assertThat(contents()).isEqualTo(Map.of(0L, 2L, 500L, Restamp.NOW));
  }

  private static final class Restamp extends ContextualFixedKeyProcessor<Long, Long, Long> {
    static final long NOW = 7;

    static Topology topology() {
      StreamsBuilder builder = new StreamsBuilder();
      builder.stream(Notebook.INPUT, Consumed.with(LONGS, LONGS))
          .processValues(Restamp::new)
          .toTable(expiring());
      return builder.build();
    }

    @Override
    public void process(FixedKeyRecord<Long, Long> record) {
      context()
          .forward(
              record.value() == NOW
                  ? record.withTimestamp(context().currentSystemTimeMs())
                  : record);
    }
  }

  @Test
  void aTaskWhoseStreamTimeIsInTheFutureGoesByItsRecordsAfterARestore() throws IOException {
    start(Restamp::topology);
    send(10_000, 1, 10);
    send(Long.MAX_VALUE / 2, 2, 20);
    send(10_500, 3, Restamp.NOW);

    task.revive(true);
    send(11_000, 4, 40);

    assertThat(contents()).isEqualTo(Map.of(2L, 20L, 3L, Restamp.NOW, 4L, 40L));
  }

  @Test
  void aLongerTimeToLiveBringsNothingBack() throws IOException {
    start(expiringNotebook(LIFETIME_MS));
    send(0, 1, 10);
    send(1200, 2, 20);

    start(expiringNotebook(10 * LIFETIME_MS));
    send(5000, 0, IGNORE);

    assertThat(contents()).isEqualTo(Map.of(2L, 20L));
  }

  /** Without a changelog, so that only the old files can be the source. */
  @ParameterizedTest(name = "from RocksDB: {0}")
  @ValueSource(booleans = {false, true})
  void anExistingTableKeepsItsRowsAndTheirTimes(boolean wasRocksDb) throws IOException {
    var before =
        wasRocksDb
            ? Stores.persistentTimestampedKeyValueStore(STORE)
            : PackTreeStores.timestampedKeyValueStore(STORE);
    assertExpiresAfterSwitching(
        table(Materialized.<Long, Long>as(before).withLoggingDisabled()),
        table(expiring().withLoggingDisabled()));
  }

  @ParameterizedTest(name = "from RocksDB: {0}")
  @ValueSource(booleans = {false, true})
  void anExistingPlainStoreGetsItsTimesFromTheChangelog(boolean wasRocksDb) throws IOException {
    var before =
        wasRocksDb ? Stores.persistentKeyValueStore(STORE) : PackTreeStores.keyValueStore(STORE);
    assertExpiresAfterSwitching(
        notebook(Stores.keyValueStoreBuilder(before, LONGS, LONGS)), expiringNotebook(LIFETIME_MS));
  }

  private void assertExpiresAfterSwitching(Supplier<Topology> before, Supplier<Topology> after)
      throws IOException {
    start(before);
    send(0, 1, 10);
    send(500, 2, 20);
    send(1200, 3, 30);

    start(after);
    assertThat(contents()).isEqualTo(Map.of(2L, 20L, 3L, 30L));
    send(1500, 0, IGNORE);
    assertThat(contents()).isEqualTo(Map.of(3L, 30L));
  }
}
