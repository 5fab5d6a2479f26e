package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.database.Fixtures.assertHolds;
import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.codecs.Codec;
import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.entry.Horizon;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.MemoryDisk;
import io.packtree.internal.engine.file.SimulatedDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Hiding and dropping expired entries, against a TreeMap. */
class ExpiryTest {
  private static final long START_MS = 1_700_000_000_000L;
  private static final int LIFETIME_MS = 1000;

  private final SplittableRandom random = new SplittableRandom(1);
  private final NavigableMap<byte[], byte[]> model = Fixtures.newModel();
  private long nowMs = START_MS;

  private static Options options(int budgetBytes) {
    return Fixtures.options(Codec.BP128, 512, 8, new MemoryBudget(budgetBytes));
  }

  private Horizon horizon() {
    return new Horizon(nowMs - LIFETIME_MS);
  }

  private static NavigableMap<byte[], byte[]> liveIn(
      NavigableMap<byte[], byte[]> all, long fromMs) {
    NavigableMap<byte[], byte[]> live = new TreeMap<>(all);
    live.values().removeIf(value -> timeOf(value) >= 0 && timeOf(value) < fromMs);
    return live;
  }

  private static long timeOf(byte[] value) {
    return ByteBuffer.wrap(value).getLong();
  }

  /** Some writes are late, a few have no time, and some are deletes. */
  private void write(Database database, int keys, int payloadBytes) {
    nowMs++;
    byte[] key = longBytes(random.nextInt(keys));
    long timeMs =
        random.nextInt(500) == 0
            ? -1
            : nowMs - (random.nextInt(8) == 0 ? random.nextInt(2 * LIFETIME_MS) : 0);
    byte[] payload =
        payloadBytes > 32 ? Records.of(0, payloadBytes, random) : new byte[payloadBytes];
    byte[] value =
        random.nextInt(10) == 0
            ? null
            : ByteBuffer.allocate(Long.BYTES + payload.length).putLong(timeMs).put(payload).array();
    database.put(key, value);
    model.compute(key, (unusedKey, unusedValue) -> value);
  }

  private static void assertShows(NavigableMap<byte[], byte[]> live, Snapshot snapshot) {
    assertHolds(live, snapshot.cursor(KeyRange.ALL, true));
    assertHolds(live.descendingMap(), snapshot.cursor(KeyRange.ALL, false));
    assertThat(snapshot.count()).isEqualTo(live.size());
    Fixtures.assertBlocksHold(live, snapshot);
  }

  @ParameterizedTest(name = "{0} bytes behind the time, a budget of {1}")
  @CsvSource({"0, 16000", "4, 4000000", "8, 16000", "21, 4000000", "400, 500000", "400, 8000000"})
  void readsShowWhatIsLiveWhateverTheSweepsHaveDropped(int payloadBytes, int budgetBytes)
      throws IOException {
    try (Database database = Database.open(new MemoryDisk(), options(budgetBytes))) {
      for (int round = 0; round < 40; round++) {
        for (int i = 0; i < LIFETIME_MS / 4; i++) {
          write(database, 4000, payloadBytes);
          if (random.nextInt(50) == 0 && !database.maintenance().flush()) {
            database.maintenance().merge();
          }
        }
        database.dropExpired(horizon());
        try (Snapshot snapshot = database.snapshot().hideExpired(horizon())) {
          NavigableMap<byte[], byte[]> live = liveIn(model, horizon().ms());
          assertShows(live, snapshot);
          for (int key = round; key < 4000; key += 40) {
            assertThat(snapshot.get(longBytes(key))).isEqualTo(live.get(longBytes(key)));
          }
        }
      }
      Fixtures.tidy(database, true);
      assertThat(database.statistics().dictionaries() > 0).isEqualTo(payloadBytes > 32);

      database.dropExpired(horizon());
      Fixtures.tidy(database, true);
      assertHolds(liveIn(model, horizon().ms()), database);

      database.dropExpired(new Horizon(Long.MAX_VALUE));
      Fixtures.tidy(database, true);
      assertHolds(liveIn(model, Long.MAX_VALUE), database);
    }
  }

  @Test
  void aHorizonThatWasTakenBackDropsNothingMore() throws IOException {
    try (Database database = Database.open(new MemoryDisk(), options(16_000))) {
      database.dropExpired(new Horizon(Long.MAX_VALUE));
      database.dropNothingAfter(new Horizon(START_MS + 500));
      for (int i = 0; i < 1000; i++) {
        write(database, 4000, 8);
      }
      Fixtures.tidy(database, true);

      try (Snapshot snapshot = database.snapshot().hideExpired(new Horizon(START_MS + 500))) {
        assertShows(liveIn(model, START_MS + 500), snapshot);
      }
    }
  }

  @Test
  void valuesThatAreTooShortForATimestampNeverExpire() throws IOException {
    try (Database database = Database.open(new MemoryDisk(), options(1 << 20))) {
      for (int key = 0; key < 1600; key++) {
        model.put(longBytes(key), new byte[key / 200]);
        database.put(longBytes(key), new byte[key / 200]);
      }
      database.dropExpired(horizon());
      Fixtures.tidy(database, true);

      try (Snapshot snapshot = database.snapshot().hideExpired(horizon())) {
        assertShows(model, snapshot);
      }
    }
  }

  @Test
  void writersKeepTheStoreBoundedWithoutAnyBackgroundThread() throws IOException {
    try (Database database = Database.open(new MemoryDisk(), options(64_000))) {
      for (int lifetime = 0; lifetime < 100; lifetime++) {
        for (int i = 1; i <= LIFETIME_MS; i++) {
          write(database, Integer.MAX_VALUE, 8);
          if (i % (LIFETIME_MS / 2) == 0) {
            database.dropExpired(horizon());
          }
        }
        assertThat(database.statistics().entriesAtMost()).isLessThan(4 * LIFETIME_MS);
      }
    }
  }

  /** Each commit's metadata is its horizon. */
  @Test
  void aPowerCutDuringASweepLosesNothingThatWasLiveAtTheCommit() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    List<SimulatedDisk> survivors = new ArrayList<>();
    NavigableMap<Long, NavigableMap<byte[], byte[]>> commits = new TreeMap<>();
    try (Database database = Database.open(disk, options(16_000))) {
      for (int round = 0; round < 6; round++) {
        for (int i = 0; i < LIFETIME_MS / 2; i++) {
          write(database, 4000, 8);
        }
        // Every other sweep runs ahead of the last commit, as under exactly-once.
        if (round % 2 == 0) {
          database.commit(longBytes(horizon().ms()));
          commits.put(horizon().ms(), liveIn(model, horizon().ms()));
          database.checkpoint();
        }
        database.dropExpired(horizon());
        disk.watch(
            step -> step != SimulatedDisk.Step.SYNC || survivors.add(disk.afterPowerCut(random)));
        while (database.maintenance().flush() || database.maintenance().merge()) {
          database.checkpoint();
        }
        survivors.add(disk.afterPowerCut(random));
      }
    }

    assertThat(survivors).hasSizeGreaterThan(20);
    for (SimulatedDisk survivor : survivors) {
      try (Database database = Database.open(survivor, options(1 << 20))) {
        database.check();
        long horizonMs = timeOf(database.lastCommit().metadata());
        try (Snapshot snapshot = database.snapshot().hideExpired(new Horizon(horizonMs))) {
          assertShows(commits.get(horizonMs), snapshot);
        }
      }
    }
  }
}
