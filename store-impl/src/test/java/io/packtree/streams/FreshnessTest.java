package io.packtree.streams;

import static io.packtree.streams.TaskFiles.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.internal.engine.checkpoint.Commit;
import io.packtree.internal.engine.file.LocalDisk;
import io.packtree.internal.engine.file.ReadOnlyDisk;
import io.packtree.internal.kafka.clock.TaskStatus;
import io.packtree.internal.kafka.directory.Freshness;
import io.packtree.internal.kafka.directory.Freshness.Lag;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.metrics.Measurable;
import org.apache.kafka.common.metrics.Metrics;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a store's directory says about the age of its checkpoint. */
class FreshnessTest extends TaskTestBase {
  private static final long DAY_MS = 86_400_000;

  private void startAndCommit(String guarantee, int keys) {
    properties.put("processing.guarantee", guarantee);
    properties.put(MAX_AGE, 2000);
    var store = PackTreeStores.keyValueStore(Notebook.STORE);
    start(
        () ->
            Notebook.topology(Stores.keyValueStoreBuilder(store, LONGS, LONGS), new ArrayList<>()));
    for (int key = 0; key < keys; key++) {
      send(0, key, 1);
    }
    task.commit();
    opened().database().checkpoint();
  }

  private Commit checkpoint() {
    return opened().database().durableCommit();
  }

  private Freshness freshness() throws IOException {
    return Freshness.read(new ReadOnlyDisk(storeDirectory()), checkpoint());
  }

  @ParameterizedTest
  @ValueSource(strings = {"at_least_once", "exactly_once_v2"})
  void anIdleStoreStaysCurrentUntilItIsWritten(String guarantee) throws IOException {
    startAndCommit(guarantee, 3);
    long laterMs = checkpoint().timeMs() + 150;
    eventually(() -> freshness().currentAtMs() > laterMs);
    assertThat(freshness().lag()).isEqualTo(Lag.NONE);

    send(0, 3, 1);
    long writtenMs = System.currentTimeMillis();
    eventually(() -> freshness().lastWriteMs() >= writtenMs);

    assertThat(freshness().currentAtMs()).isBetween(laterMs, writtenMs);
    assertThat(freshness().position()).isEqualTo(Map.of(new TopicPartition(Notebook.INPUT, 0), 3L));
    assertThat(freshness().lag())
        .isEqualTo(guarantee.equals("at_least_once") ? Lag.NEXT_COMMIT : Lag.EXACTLY_ONCE);
  }

  @Test
  void aTaskThatSendsNoHeartbeatsIsNotCurrent() {
    startAndCommit("at_least_once", 3);
    AtomicLong seconds = new AtomicLong(3);
    Metrics metrics = task.consumerMetrics();
    metrics.addMetric(
        metrics.metricName("last-heartbeat-seconds-ago", "consumer-coordinator-metrics"),
        (Measurable) (config, nowMs) -> seconds.doubleValue());
    TaskStatus status = new TaskStatus(opened().site());
    assertThat(status.isUpToDate()).isTrue();

    seconds.set(60);

    assertThat(status.isUpToDate()).isFalse();
  }

  @ParameterizedTest(name = "to the end: {0}")
  @ValueSource(booleans = {false, true})
  void aRestoreIsCurrentOnlyOnceItHasReachedTheEnd(boolean reachesTheEnd) throws IOException {
    startAndCommit("at_least_once", 10);
    Commit first = checkpoint();
    task.stop();
    long currentAtMs = Freshness.read(new LocalDisk(storeDirectory()), first).currentAtMs();
    Path image = image();
    task.start();
    for (int key = 0; key < 60; key++) {
      send(0, key, 2);
    }
    task.stop();
    putBack(image);
    eventually(() -> System.currentTimeMillis() > currentAtMs);

    task.startRestoring(reachesTheEnd ? 3 : 2);
    opened().database().checkpoint();
    eventually(() -> freshness().lag() == Lag.REPLAY);

    assertThat(checkpoint().timeMs()).isGreaterThan(currentAtMs);
    assertThat(freshness().currentAtMs() > currentAtMs).isEqualTo(reachesTheEnd);
  }

  @ParameterizedTest(name = "current: {0}")
  @ValueSource(booleans = {false, true})
  void afterAKillTheFileDecidesWhetherTheStoreIsRebuilt(boolean isCurrent) throws IOException {
    startAndCommit("at_least_once", 3);
    Commit commit = checkpoint();
    Path image = image();
    task.stop();
    putBack(image);
    long currentAtMs = System.currentTimeMillis() + (isCurrent ? DAY_MS : -DAY_MS);
    new Freshness(currentAtMs, Lag.NONE, -1, Map.of())
        .write(new LocalDisk(storeDirectory()), commit);

    task.startRestoring(0);

    assertThat(task.<KeyValueStore<Long, Long>>store(Notebook.STORE).approximateNumEntries())
        .isEqualTo(isCurrent ? 3 : 0);
  }

  @Test
  void theFileVouchesForNoOtherCommitAndNotWhenDamaged() throws IOException {
    startAndCommit("at_least_once", 0);
    Path store = Files.createDirectory(directory.resolve("store"));
    LocalDisk disk = new LocalDisk(store);
    Commit commit = new Commit(new byte[] {1, 2}, 1000);
    Freshness unknown = new Freshness(1000, Lag.UNKNOWN, -1, Map.of());
    Freshness written =
        new Freshness(5000, Lag.EXACTLY_ONCE, 6000, Map.of(new TopicPartition("in", 3), 7L));
    assertThat(Freshness.read(disk, commit)).isEqualTo(unknown);

    written.write(disk, commit);

    assertThat(Freshness.read(disk, new Commit(new byte[] {1, 2}, 1000))).isEqualTo(written);
    assertThat(Freshness.read(disk, new Commit(new byte[] {1, 3}, 1000))).isEqualTo(unknown);
    assertThat(Freshness.read(disk, new Commit(new byte[] {1, 2}, 999)).currentAtMs())
        .isEqualTo(999);
    byte[] sound = Files.readAllBytes(store.resolve(Freshness.FILE));
    for (int bit = 0; bit < 8 * sound.length; bit++) {
      byte[] flipped = sound.clone();
      flipped[bit / 8] ^= (byte) (1 << bit % 8);
      Files.write(store.resolve(Freshness.FILE), flipped);
      assertThat(Freshness.read(disk, commit)).isEqualTo(unknown);
    }

    Utils.delete(store.resolve(Freshness.FILE).toFile());
    new Freshness(500, Lag.REPLAY, -1, Map.of()).write(disk, commit);
    assertThat(Freshness.read(disk, new Commit(new byte[] {9}, 2000)).currentAtMs()).isEqualTo(500);
  }
}
