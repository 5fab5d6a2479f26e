package io.packtree.streams;

import static io.packtree.streams.StoreTestBase.key;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.apache.kafka.common.Metric;
import org.apache.kafka.common.metrics.JmxReporter;
import org.apache.kafka.common.metrics.KafkaMetricsContext;
import org.apache.kafka.common.metrics.Metrics;
import org.apache.kafka.common.metrics.Sensor;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsMetrics;
import org.apache.kafka.streams.processor.StateRestoreCallback;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.internals.MockStreamsMetrics;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class MetricsTest {
  private static final String NAME = "measured";
  private static final int VALUE_BYTES = 100;

  @TempDir Path directory;
  private final Metrics registry = new Metrics();
  private final List<Sensor> sensors = new ArrayList<>();
  private final KeyValueStore<Bytes, byte[]> store = PackTreeStores.keyValueStore(NAME).get();
  private FakeContext context;

  private final StreamsMetrics streamsMetrics =
      new MockStreamsMetrics(registry) {
        @Override
        public Sensor addSensor(String name, Sensor.RecordingLevel level) {
          sensors.add(super.addSensor(name, level));
          return sensors.get(sensors.size() - 1);
        }
      };

  private class MeasuredContext extends FakeContext {
    MeasuredContext() {
      this(Map.of());
    }

    MeasuredContext(Map<String, ?> settings) {
      super(directory, settings);
    }

    @Override
    public StreamsMetrics metrics() {
      return streamsMetrics;
    }
  }

  @BeforeEach
  void open() {
    context = new MeasuredContext();
    context.open(store);
  }

  @AfterEach
  void close() {
    store.close();
    registry.close();
  }

  private List<? extends Metric> ours() {
    return registry.metrics().values().stream()
        .filter(metric -> NAME.equals(metric.metricName().tags().get("packtree-state-id")))
        .toList();
  }

  private double value(String name) {
    return ours().stream()
        .filter(metric -> metric.metricName().name().equals(name))
        .mapToDouble(metric -> (Double) metric.metricValue())
        .findAny()
        .orElseThrow();
  }

  /** Values that shrank in the background would make sizes a matter of timing. */
  private static byte[] noise(long seed) {
    byte[] value = new byte[VALUE_BYTES];
    new SplittableRandom(seed).nextBytes(value);
    return value;
  }

  private void fill(int entries) {
    LongStream.range(0, entries).forEach(number -> store.put(key(number), noise(number)));
    store.commit(Map.of());
  }

  private static List<KeyValue<byte[], byte[]>> records(LongStream keys) {
    return keys.mapToObj(number -> KeyValue.pair(key(number).get(), noise(number))).toList();
  }

  private void assertNothingIsRegistered() {
    assertThat(ours()).isEmpty();
    assertThat(sensors).isNotEmpty().allMatch(sensor -> registry.getSensor(sensor.name()) == null);
  }

  @Test
  void anEmptyStoreHasNoRatiosAndNoCheckpoint() {
    assertThat(value("num-entries")).isZero();
    assertThat(value("disk-bytes-per-entry")).isNaN();
    assertThat(value("checkpoint-age-ms")).isNaN();
    assertThat(value("checkpoint-time-ns-total")).isZero();
  }

  @Test
  void sizesAndCheckpointsMatchTheFile() throws Exception {
    long startMs = System.currentTimeMillis();
    long startNanos = System.nanoTime();
    fill(5000);

    double fileBytes = (double) Files.size(TaskFiles.dataFile(directory, NAME));
    assertThat(value("num-entries")).isEqualTo(5000);
    assertThat(value("disk-bytes")).isEqualTo(fileBytes);
    assertThat(value("disk-bytes-per-entry")).isEqualTo(fileBytes / 5000);
    assertThat(value("bytes-written-total")).isBetween(5000.0 * VALUE_BYTES, fileBytes);
    assertThat(value("split-total")).isPositive();
    assertThat(value("delete-split-total")).isZero();
    assertThat(value("checkpoint-total")).isEqualTo(1);
    assertThat(value("checkpoint-time-ns-total"))
        .isBetween(1.0, (double) (System.nanoTime() - startNanos));

    long committedMs = System.currentTimeMillis();
    context.open(store);
    long leastAgeMs = System.currentTimeMillis() - committedMs;
    assertThat(value("checkpoint-age-ms"))
        .isBetween((double) leastAgeMs, (double) (System.currentTimeMillis() - startMs));
    assertThat(value("bytes-written-total")).isZero();
  }

  @Test
  void aPageMissesOnceAndThenHits() {
    fill(10);
    context.open(store);
    assertThat(value("page-cache-usage-bytes")).isZero();

    LongStream.range(0, 4).forEach(number -> store.get(key(number)));

    assertThat(value("page-cache-miss-total")).isEqualTo(1);
    assertThat(value("page-cache-hit-total")).isEqualTo(3);
    assertThat(value("page-cache-hit-ratio")).isEqualTo(0.75);
    assertThat(value("page-cache-usage-bytes")).isBetween(1000.0, 2000.0);
    assertThat((long) value("page-cache-capacity-bytes"))
        .isEqualTo(Runtime.getRuntime().maxMemory() / 4);
  }

  @Test
  void onlyRestoredEntriesCountAsRestoredByAppending() {
    List<KeyValue<byte[], byte[]>> shuffled = new ArrayList<>(records(LongStream.range(0, 3000)));
    Collections.shuffle(shuffled, new Random(1));
    context.restore(shuffled);
    store.commit(Map.of());
    assertThat(value("restore-append-total")).isEqualTo(3000);

    LongStream.range(3000, 6000).forEach(number -> store.put(key(number), noise(number)));
    store.commit(Map.of());
    context.restore(records(LongStream.of(7, 8, 9)));
    store.commit(Map.of());
    assertThat(value("restore-append-total")).isEqualTo(3000);

    // These overlap the main tree, so they become a run.
    context.restore(records(LongStream.range(5900, 7000)));
    store.commit(Map.of());
    assertThat(store.approximateNumEntries()).isEqualTo(7000);
    assertThat(value("restore-append-total")).isEqualTo(4100);
  }

  @Test
  void eachLookupOfAnAbsentKeyIsASkipOrAMiss() {
    // A tree that fits the cache has no filters.
    context = new MeasuredContext(Map.of("packtree.cache.bytes", 64 << 10));
    context.open(store);
    context.restore(records(LongStream.range(0, 3000).map(number -> number << 24)));
    store.commit(Map.of());
    TaskFiles.eventually(() -> value("num-runs") == 0);
    assertThat(value("merge-backlog-bytes")).isZero();
    assertThat(value("filter-skip-ratio")).isNaN();

    for (long number = 0; number < 1000; number++) {
      Bytes absent = key((number << 24) + (1 << 23));
      assertThat(store.get(absent)).isNull();
      assertThat(StoreTestBase.keysOf(store.range(absent, absent))).isEmpty();
    }

    assertThat(store.get(key(0))).isNotNull();
    assertThat(value("filter-skip-total") + value("filter-miss-total")).isEqualTo(1000);
    assertThat(value("filter-skip-ratio")).isGreaterThan(0.9);
    assertThat(value("range-filter-skip-total")).isBetween(900.0, 2000.0);
  }

  @Test
  void gapsInDenseKeysSplitLeaves() {
    // With a read before each, the puts edit the main tree and fill its leaves.
    LongStream.range(0, 100_000).forEach(number -> store.putIfAbsent(key(number), new byte[0]));
    store.commit(Map.of());
    double splitsByPuts = value("split-total");

    for (long number = 0; number < 100_000; number += 50) {
      store.delete(key(number));
    }

    assertThat(value("delete-split-total"))
        .isPositive()
        .isEqualTo(value("split-total") - splitsByPuts);
  }

  @Test
  void theOldestSnapshotAgesUntilItIsClosed() {
    fill(10);
    try (var iterator = store.all()) {
      iterator.next();
      TaskFiles.eventually(() -> value("oldest-snapshot-age-ms") > 0);
    }
    assertThat(value("oldest-snapshot-age-ms")).isZero();
  }

  @Test
  void aBusyStoreGivesItsLastFigures() {
    fill(10);
    assertThat(value("num-entries")).isEqualTo(10);
    List<Double> seen = new ArrayList<>();

    // The store walks a batch while it holds its lock.
    context.restore(
        new AbstractList<>() {
          @Override
          public KeyValue<byte[], byte[]> get(int index) {
            seen.add(
                CompletableFuture.supplyAsync(() -> value("num-entries"))
                    .orTimeout(1, TimeUnit.MINUTES)
                    .join());
            return KeyValue.pair(key(10 + index).get(), noise(index));
          }

          @Override
          public int size() {
            return 3;
          }
        });

    assertThat(seen).containsExactly(10.0, 10.0, 10.0);
    assertThat(value("num-entries")).isEqualTo(13);
  }

  @Test
  void metricsCanBeReadDuringAndAfterClose() {
    fill(10);
    List<? extends Metric> held = ours();
    CompletableFuture<Void> reader =
        CompletableFuture.runAsync(
            () -> {
              while (!held.stream().allMatch(m -> ((Double) m.metricValue()).isNaN())) {
                Thread.currentThread().interrupt();
              }
            },
            task -> new Thread(task).start());
    store.close();
    assertThat(reader).succeedsWithin(Duration.ofMinutes(1));
  }

  static Stream<StateStore> everyKind() {
    Duration day = Duration.ofDays(1);
    return Stream.of(
        PackTreeStores.timestampedKeyValueStore(NAME).get(),
        PackTreeStores.windowStore(NAME, day, day, false).get(),
        PackTreeStores.sessionStore(NAME, day).get());
  }

  @ParameterizedTest
  @MethodSource("everyKind")
  void metricsAreInJmxWhileTheStoreIsOpen(StateStore other) throws Exception {
    store.close();
    JmxReporter reporter = new JmxReporter();
    reporter.contextChange(new KafkaMetricsContext("kafka.streams"));
    registry.addReporter(reporter);
    MBeanServer jmx = ManagementFactory.getPlatformMBeanServer();
    ObjectName bean =
        new ObjectName(
            "kafka.streams:type=stream-state-metrics,thread-id=%s,task-id=0_0,packtree-state-id=%s"
                .formatted(Thread.currentThread().getName(), NAME));

    for (int opening = 0; opening < 2; opening++) {
      context.open(other);
      try {
        assertThat(jmx.getAttribute(bean, "disk-bytes")).isEqualTo(8192.0);
      } finally {
        other.close();
      }
      assertThat(jmx.isRegistered(bean)).isFalse();
      assertNothingIsRegistered();
    }
  }

  @Test
  void aFailedInitLeavesNothing() {
    FakeContext refusing =
        new MeasuredContext() {
          @Override
          public void register(StateStore root, StateRestoreCallback callback) {
            throw new IllegalStateException("refused");
          }
        };
    assertThatThrownBy(() -> refusing.open(store)).hasMessage("refused");
    assertNothingIsRegistered();
  }

  @Test
  void aRefusedSecondOpeningLeavesTheFirstOnesMetrics() {
    fill(10);
    assertThatThrownBy(() -> context.open(PackTreeStores.keyValueStore(NAME).get()))
        .hasMessageContaining("already open");
    assertThat(value("num-entries")).isEqualTo(10);
  }

  @Test
  void theManualListsEveryMetric() throws Exception {
    assertThat(Files.readString(Path.of("../docs/operations.md")))
        .contains(ours().stream().map(metric -> "`" + metric.metricName().name() + "`").toList());
  }
}
