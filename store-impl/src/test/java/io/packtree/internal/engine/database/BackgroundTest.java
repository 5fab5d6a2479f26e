package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.database.Fixtures.assertHolds;
import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import io.packtree.codecs.Codec;
import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.Disk;
import io.packtree.internal.engine.file.MemoryDisk;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.NavigableMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A writer, readers and the real background threads, all at once. */
class BackgroundTest {
  private static final int KEYS = 4000;

  private final NavigableMap<byte[], byte[]> model = Fixtures.newModel();

  @ParameterizedTest(name = "cache of {0} KiB")
  @ValueSource(ints = {32, 256, 4096})
  void everyReadAgreesWithATreeMapAndEveryCheckFindsNoDamage(int cacheKiB) throws IOException {
    run(cacheKiB, 60_000);
  }

  @Tag("long")
  @ParameterizedTest(name = "cache of {0} KiB")
  @ValueSource(ints = {16, 100, 500, 2000})
  void soDoesALongerHistory(int cacheKiB) throws IOException {
    run(cacheKiB, 2_000_000);
  }

  private void run(int cacheKiB, int steps) throws IOException {
    SplittableRandom random = new SplittableRandom(cacheKiB);
    MemoryBudget budget = new MemoryBudget(cacheKiB * 1024L);
    Options options = Fixtures.options(Codec.BP128, 512, 8, budget);
    Disk disk = new MemoryDisk();
    try (Database database = Database.open(disk, options);
        Scheduler scheduler = new Scheduler("test", database, 10, Long.MAX_VALUE)) {
      CompletableFuture<Void> reader = CompletableFuture.completedFuture(null);
      for (int step = 0; step < steps; step++) {
        write(database, random, step / 5000 % 3);
        if (random.nextInt(200) == 0) {
          database.commit(longBytes(step));
          scheduler.committed();
        }
        if (step % 500 == 0 && reader.isDone()) {
          reader.join();
          reader = readMeanwhile(database);
        }
      }
      reader.join();
      database.commit(Fixtures.EMPTY);
      // The smallest cache cannot afford a dictionary.
      Awaitility.await()
          .atMost(Duration.ofMinutes(2))
          .until(() -> cacheKiB < 128 || database.statistics().compressed().rawBytes() > 0);
      assertThat(database.statistics().mergeSteps()).isPositive();
    }
    assertThat(budget.usedBytes()).isZero();
    try (Database database = Database.open(disk, options)) {
      assertHolds(model, database);
    }
  }

  /** Phase 0 restores, phase 1 writes without reading, and phase 2 reads first. */
  private void write(Database database, SplittableRandom random, int phase) {
    int number = random.nextInt(KEYS);
    byte[] key = longBytes(number);
    if (random.nextInt(1000) == 0) {
      byte[] end = longBytes(number + random.nextInt(200));
      database.deleteRange(new KeyRange(key, end));
      model.subMap(key, end).clear();
      return;
    }
    byte[] value =
        random.nextInt(6) == 0
            ? null
            : random.nextBoolean()
                ? Records.of(0, random.nextInt(40, 300), random)
                : Arrays.copyOf(longBytes(random.nextLong()), random.nextInt(8, 80));
    if (phase == 2) {
      assertArrayEquals(model.get(key), database.get(key));
    }
    if (phase == 0) {
      database.restore(sink -> sink.accept(key, value));
    } else {
      database.put(key, value);
    }
    model.compute(key, (unusedKey, unusedValue) -> value);
  }

  private CompletableFuture<Void> readMeanwhile(Database database) {
    NavigableMap<byte[], byte[]> expected = new TreeMap<>(model);
    Snapshot snapshot = database.snapshot();
    return CompletableFuture.runAsync(
        () -> {
          try (snapshot) {
            database.check();
            assertHolds(expected.descendingMap(), snapshot.cursor(KeyRange.ALL, false));
            assertThat(snapshot.count()).isEqualTo(expected.size());
          }
        });
  }
}
