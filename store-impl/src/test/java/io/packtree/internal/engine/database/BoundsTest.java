package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.packtree.codecs.Codec;
import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.Disk;
import io.packtree.internal.engine.file.LocalDisk;
import io.packtree.internal.engine.file.MemoryDisk;
import io.packtree.internal.engine.file.SimulatedDisk;
import io.packtree.internal.engine.leaf.LeafFormat;
import io.packtree.internal.engine.policy.Activity;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;

/** No call's work, and nothing outside the budget, grows with a store. Counted in bytes. */
class BoundsTest {
  private static final int MIB = 1 << 20;

  private final SplittableRandom random = new SplittableRandom(1);
  private final SimulatedDisk disk = new SimulatedDisk();

  private static Database open(Disk disk, MemoryBudget budget) throws IOException {
    return Database.open(disk, Fixtures.options(Codec.BP128, 8192, 128, budget));
  }

  private byte[] noise(int length) {
    byte[] value = new byte[length];
    random.nextBytes(value);
    return value;
  }

  private void restoreShuffled(Database database, int keys, int valueBytes) {
    database.restore(
        sink -> {
          for (long i = 0; i < keys; i++) {
            sink.accept(longBytes(i * 7919 % keys), noise(valueBytes));
          }
        });
    database.commit(longBytes(0));
  }

  @Test
  void compactionLoadsOneLargeValueAtATime(@TempDir Path directory) throws IOException {
    MemoryBudget budget = new MemoryBudget(2 * MIB);
    try (Database database = open(new LocalDisk(directory), budget)) {
      for (int key = 0; key < 60; key++) {
        database.put(longBytes(key), noise(MIB));
      }
      database.commit(longBytes(0));
      database.checkpoint();
      for (int key = 0; key < 40; key++) {
        database.put(longBytes(key), null);
      }
      database.commit(longBytes(1));
      database.maintenance().review(Activity.QUIET);
      Fixtures.keepUp(database);

      for (int pass = 0; pass < 3; pass++) {
        database.checkpoint();
        for (boolean more = true; more; ) {
          long missesBefore = database.statistics().cacheMisses();
          more = database.maintenance().shrinkFile(true);
          assertThat(database.statistics().cacheMisses() - missesBefore).isLessThanOrEqualTo(3);
        }
      }

      assertThat(database.statistics().fileBytes()).isLessThan(31 * MIB);
    }
  }

  /** There is no background thread here, so the writer does all the merging. */
  @Test
  void noPutAfterARestoreMovesMoreThanAFewSteps() throws IOException {
    int keys = 60_000;
    try (Database database = open(disk, new MemoryBudget(MIB))) {
      restoreShuffled(database, keys, 250);
      long start = bytesMoved(database);
      long most = 0;

      for (int i = 0; i < keys; i++) {
        long before = bytesMoved(database);
        database.put(longBytes(random.nextInt(keys)), noise(250));
        most = Math.max(most, bytesMoved(database) - before);
      }

      assertThat(bytesMoved(database) - start).as("it merged").isGreaterThan(4L * keys * 250);
      assertThat(most).isLessThan(2 * MIB);
      assertThat(database.statistics().runs()).isLessThanOrEqualTo(64);
      assertThat(database.statistics().stalledNanos()).isPositive();
    }
  }

  private long bytesMoved(Database database) {
    return disk.bytesRead() + database.statistics().bytesWritten();
  }

  @Test
  void aPutWritesLittleOfAnotherStoresDirtyTree() throws IOException {
    MemoryBudget budget = new MemoryBudget(24 * MIB);
    try (Database dirty = open(disk, budget)) {
      for (int key = 0; key < 56_000; key++) {
        assertThat(dirty.get(longBytes(key))).isNull();
        dirty.put(longBytes(key), noise(250));
      }
      assertThat(dirty.statistics().bytesWritten()).isZero();

      try (Database neighbour = open(new MemoryDisk(), budget)) {
        for (int key = 0; key < 120_000; key++) {
          long before = dirty.statistics().bytesWritten();
          neighbour.put(longBytes(key), new byte[250]);
          assertThat(neighbour.get(longBytes(random.nextInt(key + 1)))).isNotNull();
          assertThat(dirty.statistics().bytesWritten() - before).isLessThan(3 * MIB);
          assertThat(budget.usedBytes()).isLessThan(budget.limitBytes() * 9 / 8);
        }
      }
      assertThat(dirty.statistics().bytesWritten()).isGreaterThan(10 * MIB);
    }
  }

  @Test
  void aStoreThatIsUsedAfterItsRestoreGivesUpItsStage() throws IOException {
    MemoryBudget budget = new MemoryBudget(16 * MIB);
    try (Database database = open(disk, budget)) {
      restoreShuffled(database, 10_000, 250);
      assertThat(budget.usedBytes() - database.statistics().cachedBytes()).isGreaterThan(2 * MIB);

      for (int i = 1; i <= 10_000; i++) {
        database.put(longBytes(i - 1), database.get(longBytes(i - 1)));
        if (i % 100 == 0) {
          database.commit(longBytes(i));
          Fixtures.keepUp(database);
        }
      }

      assertThat(database.statistics().runs()).isZero();
      assertThat(budget.usedBytes() - database.statistics().cachedBytes()).isLessThan(MIB / 4);
    }
  }

  @Test
  void aCursorOrAMergeOverManyRunsTakesOneLargeValueAtATime(@TempDir Path directory)
      throws IOException {
    int keys = 80;
    try (Database database = open(new LocalDisk(directory), new MemoryBudget(10 * MIB))) {
      for (int i = 0; i < keys; i++) {
        database.put(longBytes(i * 37 % keys), Arrays.copyOf(longBytes(i * 37 % keys), MIB));
      }
      database.commit(longBytes(0));
      database.checkpoint();
      assertThat(database.statistics().runs()).isGreaterThan(keys / 4);
      long heapBefore = liveHeapBytes();

      try (Snapshot snapshot = database.snapshot()) {
        Cursor cursor = snapshot.cursor(new KeyRange(null, longBytes(keys - 1)), false);
        for (int key = keys - 2; key >= 0; key--) {
          assertThat(cursor.next()).isTrue();
          assertThat(cursor.value()).hasSize(MIB).startsWith(longBytes(key));
          if (key % 25 == 0) {
            assertThat(liveHeapBytes() - heapBefore).isLessThan(20 * MIB);
          }
        }
        assertThat(cursor.next()).isFalse();

        List<Long> heapAtLastKey = new ArrayList<>();
        snapshot.scan(
            KeyRange.ALL,
            batch -> {
              if (Arrays.equals(batch.key(0), longBytes(keys - 1))) {
                heapAtLastKey.add(liveHeapBytes() - heapBefore);
              }
            });
        assertThat(heapAtLastKey).hasSize(1).allMatch(bytes -> bytes < 20 * MIB);
      }
      long allocatedBefore = Fixtures.allocatedBytes();
      Fixtures.tidy(database, true);
      assertThat(database.statistics().runs()).isZero();
      assertThat((Fixtures.allocatedBytes() - allocatedBefore) / keys).isLessThan(16 * MIB);
    }
  }

  private static long liveHeapBytes() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }

  @Test
  void checkpointsFlushesAndMergesUseTheDiskWithoutTheStoresLock() throws IOException {
    try (Database database = open(disk, new MemoryBudget(64 * MIB))) {
      for (int key = 0; key < 10_000; key++) {
        database.put(longBytes(key), noise(250));
      }
      restoreShuffled(database, 10_000, 250);
      database.maintenance().review(Activity.QUIET);
      List<Boolean> wasFree = new ArrayList<>();
      disk.watch(
          step ->
              step == SimulatedDisk.Step.READ
                  || wasFree.add(
                      CompletableFuture.supplyAsync(() -> database.statisticsWithin(0)).join()
                          != null));

      database.checkpoint();
      Fixtures.keepUp(database);

      assertThat(database.statistics().runs()).isZero();
      assertThat(wasFree).hasSizeGreaterThan(50).containsOnly(true);
      disk.watch(step -> true);
    }
  }

  @Test
  void aThreadThatUsedAStoreDoesNotKeepItsClassesLoaded() throws Exception {
    WeakReference<ClassLoader> loader = writeUnderANewClassLoader();
    // Java 17 itself keeps the last record class whose methods were linked (JDK-8078641).
    record Later(long number, int count, boolean flag, String text) {}
    Later later = new Later(1, 2, true, "");
    assertThat(later)
        .isEqualTo(new Later(1, 2, true, ""))
        .hasSameHashCodeAs(new Later(1, 2, true, ""));

    Awaitility.await()
        .pollInSameThread()
        .until(
            () -> {
              collectSoftReferencesToo();
              return loader.refersTo(null);
            });
  }

  /**
   * Later JDKs cache such classes softly. The JVM clears all soft references before it gives up.
   */
  private static void collectSoftReferencesToo() {
    int longs = Math.toIntExact(Runtime.getRuntime().maxMemory() / Long.BYTES);
    assertThatThrownBy(() -> assertThat(new long[longs]).isEmpty())
        .isInstanceOf(OutOfMemoryError.class);
  }

  private static WeakReference<ClassLoader> writeUnderANewClassLoader() throws Exception {
    URL[] path =
        Stream.of(Database.class, Codec.class, Writes.class, LoggerFactory.class)
            .map(each -> each.getProtectionDomain().getCodeSource().getLocation())
            .toArray(URL[]::new);
    try (URLClassLoader loader = new URLClassLoader(path, ClassLoader.getPlatformClassLoader())) {
      ((Callable<?>) loader.loadClass(Writes.class.getName()).getConstructor().newInstance())
          .call();
      return new WeakReference<>(loader);
    }
  }

  /** Uses the working memory of editing, flushing and reading. */
  public static final class Writes implements Callable<Long> {
    @Override
    public Long call() throws IOException {
      Options options =
          new Options(
              new LeafFormat(Codec.BP128, 512),
              8,
              true,
              new MemoryBudget(16 << 10),
              OptionalLong.empty(),
              () -> 0,
              () -> {});
      try (Database database = Database.open(new MemoryDisk(), options)) {
        for (long i = 0; i < 5000; i++) {
          byte[] key = ByteBuffer.allocate(Long.BYTES).putLong(i * 7919 % 5000).array();
          database.put(key, new byte[(int) (i % 50)]);
        }
        return database.count();
      }
    }
  }
}
