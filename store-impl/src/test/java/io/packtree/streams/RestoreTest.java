package io.packtree.streams;

import static io.packtree.internal.engine.database.Fixtures.EMPTY;
import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.internal.engine.database.Statistics;
import io.packtree.internal.kafka.store.AbstractStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.streams.KeyValue;
import org.junit.jupiter.api.Test;

class RestoreTest extends StoreTestBase {
  private final Map<Long, Long> model = new TreeMap<>();

  private static KeyValue<byte[], byte[]> record(long key, byte[] value) {
    return KeyValue.pair(longBytes(key), value);
  }

  @Test
  void aNullValueDeletesAndAnEmptyOneDoesNot() {
    context.restore(
        List.of(record(1, new byte[] {'a'}), record(1, null), record(2, EMPTY), record(3, null)));

    assertThat(keysOf(store.all())).containsExactly(2L);
    assertThat(store.get(key(2))).isEmpty();
  }

  @Test
  void anUnsortedChangelogGoesThroughTheAppendPath() {
    restoreShuffled(200, false);
    store.commit(Map.of());

    assertMatchesModel();
    Statistics statistics = ((AbstractStore) store).statistics();
    assertThat(statistics.appendedEntries()).isGreaterThanOrEqualTo(model.size());
    assertThat(statistics.splits()).isZero();
  }

  @Test
  void aChangelogFarAboveTheBudgetIsRestoredThroughSortedRuns() {
    reopen(Map.of("packtree.cache.bytes", 256 << 10));

    restoreShuffled(400, true);

    // Each record is appended to a run, unless a later one of the same stage replaces it.
    assertThat(((AbstractStore) store).statistics().appendedEntries()).isGreaterThan(380_000);
    reopen(Map.of());
    assertMatchesModel();
  }

  @Test
  void readsSeeEveryFinishedBatchAtBothIsolationLevels() {
    reopen(CommitTest.TRANSACTIONAL);
    putKeys(0);
    store.commit(Map.of(CHANGELOG, 0L));

    for (long batch = 1; batch <= 20; batch++) {
      context.restore(List.of(record(batch, longBytes(batch)), record(batch - 1, null)));

      assertThat(keysOf(store.readOnly(IsolationLevel.READ_COMMITTED).all()))
          .containsExactly(batch);
      assertThat(keysOf(store.all())).containsExactly(batch);
    }
  }

  private void restoreShuffled(int batches, boolean committing) {
    SplittableRandom random = new SplittableRandom(7);
    for (long batch = 0; batch < batches; batch++) {
      List<KeyValue<byte[], byte[]>> records = new ArrayList<>();
      for (int i = 0; i < 1000; i++) {
        long key = random.nextLong(150_000);
        Long value = random.nextInt(10) == 0 ? null : random.nextLong(1L << 40);
        records.add(record(key, value == null ? null : longBytes(value)));
        model.compute(key, (unusedKey, unusedValue) -> value);
      }
      context.restore(records);
      if (committing) {
        store.commit(Map.of(CHANGELOG, batch));
      }
    }
  }

  private void assertMatchesModel() {
    Map<Long, Long> stored = new TreeMap<>();
    try (var entries = store.all()) {
      entries.forEachRemaining(entry -> stored.put(number(entry.key.get()), number(entry.value)));
    }
    assertThat(stored.equals(model)).isTrue();
    assertThat(store.approximateNumEntries()).isEqualTo(model.size());
  }
}
