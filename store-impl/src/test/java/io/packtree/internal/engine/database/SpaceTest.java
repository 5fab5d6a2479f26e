package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.database.Fixtures.assertHolds;
import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.codecs.Codec;
import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.checkpoint.Forgery;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.Disk;
import io.packtree.internal.engine.file.LocalDisk;
import io.packtree.internal.engine.file.MemoryDisk;
import io.packtree.internal.engine.file.SimulatedDisk;
import io.packtree.internal.engine.leaf.LeafFormat;
import io.packtree.internal.engine.policy.Activity;
import io.packtree.testdata.ClusterData;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.NavigableMap;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The size of the file, against keys and values that do not compress. */
class SpaceTest {
  private static final int KEYS = 8_000;
  private static final int VALUE_BYTES = 200;
  private static final long LIVE_BYTES = KEYS * (Long.BYTES + (long) VALUE_BYTES);
  private static final long FOUR_GIB = 4L << 30;

  private final SplittableRandom random = new SplittableRandom(1);

  private static Database open(Disk disk, long cacheBytes) throws IOException {
    return Database.open(
        disk,
        Fixtures.options(
            Codec.BP128,
            LeafFormat.DEFAULT_CAPACITY_BYTES,
            Options.DEFAULT_MAX_CHILDREN,
            new MemoryBudget(cacheBytes)));
  }

  private static byte[] key(int number) {
    return longBytes(number * 0x9E3779B97F4A7C15L);
  }

  private static byte[] noise(long seed, int length) {
    byte[] value = new byte[length];
    new SplittableRandom(seed).nextBytes(value);
    return value;
  }

  private void write(Database database, int number, boolean readFirst) {
    if (readFirst) {
      database.get(key(number));
    }
    database.put(key(number), noise(random.nextLong(), VALUE_BYTES));
  }

  @ParameterizedTest(
      name = "cache of {0} KiB, reading first: {1}, {2} puts a commit, {3} a checkpoint")
  @CsvSource({
    "65536, true, 500, 8000",
    "65536, false, 8000, 8000",
    "256, true, 50, 8000",
    "256, true, 2000, 8000",
    "256, true, 99999, 99999",
    "256, false, 50, 8000",
    "256, false, 2000, 8000",
  })
  void steadyOverwritesKeepTheFileWithinThreeTimesTheData(
      int cacheKiB, boolean readFirst, int putsPerCommit, int putsPerCheckpoint)
      throws IOException {
    try (Database database = open(new SimulatedDisk(), cacheKiB * 1024L)) {
      for (int number = 0; number < KEYS; number++) {
        write(database, number, readFirst);
      }
      database.commit(longBytes(0));
      database.checkpoint();

      long largest = 0;
      for (int puts = 1; puts <= 3 * KEYS; puts++) {
        write(database, random.nextInt(KEYS), readFirst);
        if (puts % putsPerCommit == 0) {
          database.commit(longBytes(puts));
        }
        if (puts % putsPerCheckpoint == 0 || database.maintenance().needsEarlyCheckpoint()) {
          database.checkpoint();
        }
        if (puts % 1000 == 0) {
          largest = Math.max(largest, database.statistics().fileBytes());
          for (boolean more = true; more; ) {
            more = database.maintenance().shrinkFile(false);
          }
        }
      }

      assertThat(largest).isLessThan(3 * LIVE_BYTES);
      assertThat(database.count()).isEqualTo(KEYS);
    }
  }

  @Test
  void aFewLargeValuesAmongManySmallOnesDoNotPileUpInRuns() throws IOException {
    int large = 300;
    int largeBytes = 4000;
    try (Database database = open(new SimulatedDisk(), 4 << 20)) {
      for (int number = 0; number < 200_000; number++) {
        database.put(longBytes(number), new byte[0]);
      }
      for (int round = 0; round < 30; round++) {
        for (int number = 0; number < large; number++) {
          database.put(key(number), noise(random.nextLong(), largeBytes));
        }
        database.commit(longBytes(round));
        database.checkpoint();
        Fixtures.keepUp(database);
        assertThat(database.statistics().fileBytes()).isLessThan(4L * large * largeBytes);
      }
    }
  }

  @Test
  void runsOfNewKeysWaitButRunsThatOverwriteAreMerged() throws IOException {
    try (Database database = open(new SimulatedDisk(), 4 << 20)) {
      for (int batch = 0; batch < 8; batch++) {
        restoreEighth(database, batch);
      }
      assertThat(database.statistics().runs()).isGreaterThanOrEqualTo(6);

      for (int batch = 0; batch < 3 * 8; batch++) {
        restoreEighth(database, batch % 8);
        assertThat(database.statistics().entriesAtMost()).isLessThan(KEYS * 3 / 2);
      }
    }
  }

  @Test
  void aRestoreAtFullSpeedKeepsAboutTwoVersionsOfEachKeyAtMost() throws IOException {
    try (Database database = open(new MemoryDisk(), 4 << 20)) {
      for (int batch = 0; batch < 100; batch++) {
        database.restore(
            sink ->
                random
                    .ints(KEYS / 8, 0, KEYS)
                    .forEach(n -> sink.accept(key(n), noise(n, VALUE_BYTES))));
        database.commit(longBytes(batch));
        database.checkpoint();
        Fixtures.keepUp(database);
        assertThat(database.statistics().entriesAtMost()).isLessThan(KEYS * 5 / 2);
      }
    }
  }

  @Test
  void tombstonesThatAreNeverReadDoNotPileUpInRuns() throws IOException {
    try (Database database = open(new SimulatedDisk(), 1 << 20)) {
      for (int batch = 0; batch < 8; batch++) {
        restoreEighth(database, batch);
      }
      // Their keys alone are twice the live data.
      for (int number = KEYS; number < 50 * KEYS; number++) {
        database.put(key(number), new byte[1]);
        database.put(key(number), null);
        if (number % KEYS == 0) {
          database.commit(longBytes(number));
          Fixtures.keepUp(database);
          assertThat(database.statistics().fileBytes()).isLessThan(2 * LIVE_BYTES);
        }
      }
    }
  }

  @Test
  void aFileFarLargerThanTheCacheStaysWithinOneAndAHalfTimesItsData() throws IOException {
    int keys = 8 * KEYS;
    try (Database database = open(new MemoryDisk(), 1 << 20)) {
      for (int puts = 0; puts < 3 * keys; puts++) {
        write(database, puts < keys ? puts : random.nextInt(keys), true);
        if (puts % 200 == 0) {
          database.commit(longBytes(puts));
          Fixtures.keepUp(database);
          assertThat(database.statistics().fileBytes()).isLessThan(8 * LIVE_BYTES * 3 / 2);
        }
      }
    }
  }

  @Test
  void deletingRangesBetweenBlindWritesLeavesNoMoreThan64Runs() throws IOException {
    try (Database database = open(new SimulatedDisk(), 4 << 20)) {
      for (int number = 0; number < 200 * 150; number++) {
        database.put(key(number), new byte[1]);
        if (number % 150 == 0) {
          database.deleteRange(new KeyRange(null, longBytes(0)));
          assertThat(database.statistics().runs()).isLessThanOrEqualTo(64);
        }
      }
    }
  }

  /** The store is never idle, and its tombstones take next to no space. */
  @Test
  void aMassDeletionGivesItsSpaceBackWhileWritesTrickleIn() throws IOException {
    int keys = 30_000;
    try (Database database = open(new MemoryDisk(), 3 << 20)) {
      for (int number = 0; number < 2 * keys; number++) {
        byte[] key = ("customer-" + (1_000_000 + number % keys)).getBytes(UTF_8);
        if (number < keys + keys * 9 / 10) {
          database.put(key, number < keys ? noise(number, 300) : null);
        }
        if (number % 1000 == 0) {
          database.commit(longBytes(number));
          Fixtures.keepUp(database);
        }
      }
      for (int round = 0; round < 8; round++) {
        write(database, round, false);
        database.commit(longBytes(round));
        database.checkpoint();
        database.maintenance().review(Activity.BUSY);
        Fixtures.keepUp(database);
        for (boolean more = true; more; ) {
          more = database.maintenance().shrinkFile(false);
        }
      }
      assertThat(database.statistics().fileBytes()).isLessThan(3L * keys / 10 * 316);
      assertThat(database.statistics().entriesAtMost()).isLessThan(2L * keys / 10);
    }
  }

  @Test
  void countsThatWerePutInRandomOrderAreSmallWithoutARest() throws IOException {
    int[] keys = ClusterData.keys(600_000, 1);
    MemoryDisk disk = new MemoryDisk();
    try (Database database = open(disk, 16 << 20)) {
      for (long i = 0; i < keys.length; i++) {
        byte[] count =
            ByteBuffer.allocate(16).putLong(random.nextInt(86_400_000)).putLong(1).array();
        database.put(longBytes(keys[(int) (i * 7919 % keys.length)]), count);
      }
      database.commit(longBytes(1));
    }
    try (Database database = open(disk, 16 << 20)) {
      assertThat(database.statistics().runs()).isPositive();
      assertThat((double) database.statistics().fileBytes() / keys.length).isLessThan(5.4);
    }
  }

  private void restoreEighth(Database database, int eighth) {
    database.restore(
        sink -> {
          for (int number = eighth; number < KEYS; number += 8) {
            sink.accept(key(number), noise(number, VALUE_BYTES));
          }
        });
    database.commit(longBytes(eighth));
    // So little between two ticks is a standby's pace, and no restore at full speed.
    database.maintenance().review(Activity.BUSY);
    database.checkpoint();
    Fixtures.keepUp(database);
  }

  @ParameterizedTest(name = "blind: {0}, keeping the {1}")
  @CsvSource({"false, scattered", "true, scattered", "false, last", "true, last"})
  void aFileShrinksAfterMassDeletesAndAScanReadsOnlyWhatIsLeft(boolean blind, String kept)
      throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    NavigableMap<byte[], byte[]> model = Fixtures.newModel();
    try (Database database = open(disk, 256 << 10)) {
      for (int number = 0; number < KEYS; number++) {
        model.put(longBytes(number), noise(number, VALUE_BYTES));
      }
      model.forEach(database::put);
      database.commit(longBytes(0));
      database.checkpoint();

      for (int number = 0; number < KEYS; number++) {
        if (kept.equals("last") ? number < KEYS * 9 / 10 : number % 10 > 0) {
          model.remove(longBytes(number));
          if (blind) {
            database.put(longBytes(number), null);
          } else {
            database.remove(longBytes(number));
          }
        }
      }
      database.commit(longBytes(1));
      // No commit follows the merge.
      assertThat(database.count()).isEqualTo(KEYS / 10);
      for (int round = 0; round < 5; round++) {
        Fixtures.tidy(database, true);
        database.checkpoint();
      }

      assertThat(database.statistics().fileBytes()).isLessThan(2 * LIVE_BYTES / 10);
    }
    try (Database database = open(disk, 256 << 10);
        Snapshot snapshot = database.snapshot()) {
      long readBefore = disk.bytesRead();
      assertHolds(model, snapshot.cursor(KeyRange.ALL, true));
      assertThat(disk.bytesRead() - readBefore).isLessThan(LIVE_BYTES / 10 * 11 / 10);
    }
  }

  @Test
  void valuesOfHalfAPageToFivePagesReuseEachOthersSpace() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    NavigableMap<byte[], byte[]> model = Fixtures.newModel();
    int page = LeafFormat.DEFAULT_CAPACITY_BYTES;
    for (int round = 0; round < 20; round++) {
      try (Database database = open(disk, 64 << 10)) {
        assertHolds(model, database);
        for (int i = 0; i < 40; i++) {
          byte[] key = key(random.nextInt(40));
          byte[] value =
              i % 4 == 0 ? null : noise(random.nextLong(), random.nextInt(page / 2, 5 * page));
          database.put(key, value);
          model.compute(key, (unusedKey, unusedValue) -> value);
        }
        database.commit(longBytes(round));
        database.checkpoint();
        assertThat(database.statistics().fileBytes()).isLessThan(3 * 40 * 3L * page);
      }
    }
  }

  @Test
  void pagesOnBothSidesOfFourGibAreFoundAgain(@TempDir Path directory) throws IOException {
    Disk disk = new LocalDisk(directory);
    try (Database database = open(disk, 1 << 20)) {
      database.commit(longBytes(0));
    }
    try (Forgery forgery = new Forgery(disk)) {
      forgery.fillUpTo(FOUR_GIB - (512 << 10));
    }
    fillBeyondFourGibAndReadBack(disk, 1000, 1000);
  }

  @Tag("long")
  @Test
  void soAreThoseOfAFileThatIsReallyThatLarge(@TempDir Path directory) throws IOException {
    fillBeyondFourGibAndReadBack(new LocalDisk(directory), 1_500_000, 3000);
  }

  private static void fillBeyondFourGibAndReadBack(Disk disk, int entries, int valueBytes)
      throws IOException {
    for (int half = 0; half < 2; half++) {
      try (Database database = open(disk, 16 << 20)) {
        for (int key = half * entries / 2; key < (half + 1) * entries / 2; key++) {
          database.put(longBytes(key), noise(key, valueBytes));
        }
        database.commit(longBytes(half + 1));
      }
    }
    try (Database database = open(disk, 16 << 20)) {
      assertThat(database.statistics().fileBytes()).isGreaterThan(FOUR_GIB);
      for (int key = 0; key < entries; key++) {
        assertThat(database.get(longBytes(key))).isEqualTo(noise(key, valueBytes));
      }
    }
  }
}
