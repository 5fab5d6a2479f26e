package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.database.Fixtures.assertHolds;
import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.codecs.Codec;
import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.SimulatedDisk;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the tree does to spend less on I/O when most of it is on disk. */
class LargerThanCacheTest {
  private static final int KEYS = 20_000;
  private static final int SMALL_CACHE_BYTES = 512 << 10;

  private final SplittableRandom random = new SplittableRandom(1);
  private final SimulatedDisk disk = new SimulatedDisk();
  private final NavigableMap<byte[], byte[]> model = Fixtures.newModel();
  private Database database;
  private int reads;

  private void loadAndReopen(long cacheBytes) throws IOException {
    Options options = Fixtures.options(Codec.BP128, 8192, 128, new MemoryBudget(cacheBytes));
    database = Database.open(disk, options);
    for (int key = 0; key < KEYS; key++) {
      put(key);
    }
    database.commit(longBytes(1));
    database.close();
    database = Database.open(disk, options);
  }

  @AfterEach
  void close() throws IOException {
    database.close();
  }

  private void put(long key) {
    byte[] value = new byte[250];
    random.nextBytes(value);
    database.put(longBytes(key), value);
    model.put(longBytes(key), value);
  }

  private void update(int times) {
    for (int i = 0; i < times; i++) {
      int key = random.nextInt(KEYS);
      assertThat(database.get(longBytes(key))).isEqualTo(model.get(longBytes(key)));
      put(key);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aLongScanReadsManyLeavesAtATime(boolean forward) throws IOException {
    loadAndReopen(SMALL_CACHE_BYTES);
    long leaves = database.statistics().fileBytes() / 8192;
    disk.watch(step -> step != SimulatedDisk.Step.READ || ++reads > 0);

    try (Snapshot snapshot = database.snapshot()) {
      assertHolds(forward ? model : model.descendingMap(), snapshot.cursor(KeyRange.ALL, forward));
    }

    assertThat((long) reads).isBetween(leaves / 16, leaves / 4);
  }

  @Test
  void aRandomUpdateWritesAFewTimesItsOwnBytes() throws IOException {
    loadAndReopen(SMALL_CACHE_BYTES);

    for (int commit = 0; commit < KEYS / 100; commit++) {
      update(100);
      database.commit(longBytes(commit));
      Fixtures.keepUp(database);
    }

    assertThat(database.statistics().bytesWritten() / KEYS).isLessThan(5 * 258);
    assertHolds(model, database);
  }

  @Test
  void aWriteReadsNothingAndALookupReadsOneLeafOrNone() throws IOException {
    loadAndReopen(SMALL_CACHE_BYTES);
    for (int run = 0; run < 8; run++) {
      update(300);
      database.commit(longBytes(run));
      database.checkpoint();
    }
    assertThat(database.statistics().runs()).isGreaterThanOrEqualTo(8);
    // The first leaves were written while the store fitted the cache, and have no filter.
    IntConsumer getAbsent =
        i -> assertThat(database.get(Arrays.copyOf(longBytes(KEYS - 17L * i), 9))).isNull();
    readsOf(1000, getAbsent);

    assertThat(readsOf(1000, getAbsent)).isLessThan(60);
    assertThat(readsOf(1000, i -> database.get(longBytes(19L * i)))).isBetween(500, 1060);
    assertThat(readsOf(300, i -> put(random.nextInt(KEYS)))).isZero();
  }

  private int readsOf(int calls, IntConsumer call) {
    reads = 0;
    disk.watch(step -> step != SimulatedDisk.Step.READ || ++reads > 0);
    IntStream.range(0, calls).forEach(call);
    return reads;
  }

  @Test
  void leavesStayWholeWhenTheCacheHoldsThemAll() throws IOException {
    loadAndReopen(64 << 20);

    update(5000);

    assertThat(database.statistics().splits()).isZero();
  }

  /** A page on disk gives its memory to its successor, unless a reader may be using that. */
  @Test
  void anOpenCursorIsNotDisturbedByAChangeToItsCleanLeaf() throws IOException {
    loadAndReopen(64 << 20);
    Map<byte[], byte[]> before = new TreeMap<>(model.tailMap(longBytes(1), true));
    try (Snapshot snapshot = database.committedSnapshot()) {
      Cursor cursor = snapshot.cursor(KeyRange.ALL, true);
      assertThat(cursor.next()).isTrue();

      put(1);

      assertHolds(before, cursor);
    }
  }
}
