package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.database.Fixtures.assertHolds;
import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.packtree.codecs.Codec;
import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.ClosedException;
import io.packtree.internal.engine.file.SimulatedDisk;
import io.packtree.internal.engine.leaf.LeafFormat;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Snapshots that are held for long, or never closed. */
class SnapshotLifeTest {
  private static final int KEYS = 2000;
  private static final long IDLE_LIMIT_MS = 1000;

  private final SplittableRandom random = new SplittableRandom(1);
  private final SimulatedDisk disk = new SimulatedDisk();
  private final NavigableMap<byte[], byte[]> model = Fixtures.newModel();
  private long nowMs;
  private Database database;

  @BeforeEach
  void fill() throws IOException {
    database =
        Database.open(
            disk,
            new Options(
                new LeafFormat(Codec.BP128, 1024),
                8,
                true,
                new MemoryBudget(8 << 10),
                OptionalLong.empty(),
                () -> nowMs,
                () -> {}));
    rewrite(0, KEYS);
  }

  @AfterEach
  void close() throws IOException {
    database.close();
  }

  private void rewrite(int from, int count) {
    for (int key = from; key < from + count; key++) {
      byte[] value = new byte[100];
      random.nextBytes(value);
      database.put(longBytes(key % KEYS), value);
      model.put(longBytes(key % KEYS), value);
    }
    database.commit(longBytes(random.nextLong()));
    database.checkpoint();
  }

  private long fileBytesAfterTidying() {
    for (int round = 0; round < 4; round++) {
      Fixtures.tidy(database, true);
      database.checkpoint();
    }
    return database.statistics().fileBytes();
  }

  @Test
  void aCursorKeepsItsContentsThroughAThousandRewritingCommitsAndHoldsOnlyItsOwnPages() {
    long oneVersion = database.statistics().fileBytes();
    List<byte[]> expected = new ArrayList<>(model.values());
    try (Snapshot snapshot = database.snapshot()) {
      Cursor cursor = snapshot.cursor(KeyRange.ALL, true);
      for (int commit = 0; commit < 1000; commit++) {
        rewrite(20 * commit, 20);
        Fixtures.tidy(database, false);
        nowMs += IDLE_LIMIT_MS;
        assertThat(database.maintenance().closeAbandonedSnapshots(IDLE_LIMIT_MS)).isZero();
        for (int i = 2 * commit; i < 2 * commit + 2; i++) {
          assertThat(cursor.next()).isTrue();
          assertThat(cursor.value()).isEqualTo(expected.get(i));
        }
      }
      assertThat(cursor.next()).isFalse();
      assertThat(database.statistics().fileBytes()).isLessThan(4 * oneVersion);
    }
    assertHolds(model, database);
  }

  @Test
  void idleSnapshotsAreEndedWithAClearErrorAndTheirSpaceComesBack() {
    List<Cursor> forgotten = new ArrayList<>();
    for (int version = 0; version < 5; version++) {
      forgotten.add(database.snapshot().cursor(KeyRange.ALL, true));
      rewrite(0, KEYS);
    }
    long pinnedBytes = fileBytesAfterTidying();
    nowMs += IDLE_LIMIT_MS;
    assertThat(database.maintenance().closeAbandonedSnapshots(IDLE_LIMIT_MS)).isZero();

    nowMs++;

    assertThat(database.maintenance().closeAbandonedSnapshots(IDLE_LIMIT_MS)).isEqualTo(5);
    assertThat(fileBytesAfterTidying()).isLessThan(pinnedBytes / 3);
    forgotten.forEach(
        cursor ->
            assertThatThrownBy(cursor::next)
                .isInstanceOf(ClosedException.class)
                .hasMessageContaining("abandoned"));
    assertHolds(model, database);
  }

  @Test
  void anIdleSnapshotThatCostsNothingIsLeftAlone() {
    try (Snapshot snapshot = database.snapshot()) {
      nowMs += 100 * IDLE_LIMIT_MS;

      assertThat(database.maintenance().closeAbandonedSnapshots(IDLE_LIMIT_MS)).isZero();
      assertHolds(new TreeMap<>(model), snapshot.cursor(KeyRange.ALL, true));
    }
  }

  @Test
  void aSnapshotThatWasGarbageCollectedIsEndedAtOnce() {
    database.snapshot().checkOpen();

    Awaitility.await()
        .until(
            () -> {
              System.gc();
              return database.maintenance().closeAbandonedSnapshots(Long.MAX_VALUE) == 1;
            });
  }

  @Test
  void aCursorForEveryRecordCopiesNoPage() throws IOException {
    int records = 1000;
    byte[] value = new byte[100];
    try (Database cached = Database.open(new SimulatedDisk(), Fixtures.fullSize(Codec.BP128))) {
      // With a read before each, the puts leave nothing in the stage for the loop to insert.
      model.forEach(
          (key, first) -> {
            assertThat(cached.get(key)).isNull();
            cached.put(key, first);
          });
      long allocatedBefore = Fixtures.allocatedBytes();

      for (int key = 0; key < records; key++) {
        try (Snapshot snapshot = cached.snapshot()) {
          assertTrue(snapshot.cursor(new KeyRange(longBytes(key), null), true).next());
        }
        cached.put(longBytes(key), value);
      }

      assertThat((Fixtures.allocatedBytes() - allocatedBefore) / records)
          .isLessThan(LeafFormat.DEFAULT_CAPACITY_BYTES / 2);
    }
  }
}
