package io.packtree.streams;

import static io.packtree.streams.StoreTestBase.CHANGELOG;
import static io.packtree.streams.StoreTestBase.key;
import static io.packtree.streams.StoreTestBase.keysOf;
import static io.packtree.streams.TaskFiles.eventually;
import static org.apache.kafka.common.IsolationLevel.READ_COMMITTED;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.internal.engine.database.Fixtures;
import io.packtree.internal.kafka.store.AbstractStore;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.kstream.internals.MaterializedInternal;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The time of an expiring store belongs to its transactions. Each value is just a timestamp. */
class ExpiringCommitTest {
  private static final int LIFETIME_MS = 1000;

  /** This context has no stream time, so sweeps go by the writes. */
  private static final int WRITES_TO_SWEEP = 1024;

  private final KeyValueStore<Bytes, byte[]> store =
      new MaterializedInternal<>(
              PackTreeStores.expiringTable("store", Duration.ofMillis(LIFETIME_MS), null, null))
          .storeSupplier()
          .get();
  private FakeContext context;

  @BeforeEach
  void open(@TempDir Path directory) {
    context =
        new FakeContext(
            directory,
            Map.of(
                "processing.guarantee",
                "exactly_once_v2",
                "enable.transactional.statestores",
                true,
                "packtree.checkpoint.interval.ms",
                20));
    context.open(store);
  }

  @AfterEach
  void close() {
    store.close();
  }

  private void put(long id, long timeMs) {
    store.put(key(id), Fixtures.longBytes(timeMs));
  }

  private long storedEntries() {
    return ((AbstractStore) store).statistics().entriesAtMost();
  }

  @Test
  void anAbortedTransactionExpiresNothingThoughItsSweepHasRun() {
    LongStream.range(0, 500).forEach(id -> put(id, id));
    store.commit(Map.of(CHANGELOG, 1L));

    for (int i = 0; i < 2 * WRITES_TO_SWEEP; i++) {
      put(1000, 5 * LIFETIME_MS);
    }
    eventually(() -> storedEntries() < 500);
    assertThat(keysOf(store.all())).containsExactly(1000L);
    assertThat(keysOf(store.readOnly(READ_COMMITTED).all())).hasSize(500);
    assertThat(store.readOnly(READ_COMMITTED).get(key(0))).isNotNull();

    context.open(store);
    assertThat(keysOf(store.all())).hasSize(500);

    put(1000, LIFETIME_MS + 498);
    store.commit(Map.of(CHANGELOG, 2L));
    assertThat(keysOf(store.readOnly(READ_COMMITTED).all())).containsExactly(499L, 1000L);
    context.open(store);
    assertThat(keysOf(store.all())).containsExactly(499L, 1000L);
  }

  @Test
  void aStandbyGivesSpaceBackToo() {
    for (long id = 0; id < 20 * LIFETIME_MS; id++) {
      context.restore(
          List.of(KeyValue.pair(key(id * 7919 % 100_003).get(), Fixtures.longBytes(id))));
    }

    store.commit(Map.of(CHANGELOG, 1L));
    context.open(store);
    assertThat(store.approximateNumEntries()).isEqualTo(LIFETIME_MS);
    // A sweep leaves out what is still in the stage, so it takes more than one.
    AtomicLong timeMs = new AtomicLong(21 * LIFETIME_MS);
    eventually(
        () -> {
          byte[] later = Fixtures.longBytes(timeMs.addAndGet(LIFETIME_MS));
          context.restore(
              Collections.nCopies(WRITES_TO_SWEEP, KeyValue.pair(key(-1).get(), later)));
          store.commit(Map.of(CHANGELOG, timeMs.get()));
          return storedEntries() <= 2;
        });
  }
}
