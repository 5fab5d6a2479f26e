package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.database.Fixtures.assertHolds;
import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;

import io.packtree.codecs.Codec;
import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.SimulatedDisk;
import io.packtree.internal.engine.leaf.LeafFormat;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Dictionaries for keys and filters for ranges, as a user sees them in sizes and in reads. */
class TextKeysTest {
  private final SplittableRandom random = new SplittableRandom(1);
  private final SimulatedDisk disk = new SimulatedDisk();
  private final NavigableMap<byte[], byte[]> model = Fixtures.newModel();

  private Database open(long budgetBytes) throws IOException {
    return Database.open(
        disk,
        Fixtures.options(
            Codec.BP128,
            LeafFormat.DEFAULT_CAPACITY_BYTES,
            Options.DEFAULT_MAX_CHILDREN,
            new MemoryBudget(budgetBytes)));
  }

  private String uuid() {
    return new UUID(
            (random.nextLong() & ~0xF000L) | 0x4000L, random.nextLong() >>> 2 | Long.MIN_VALUE)
        .toString();
  }

  private byte[] noise(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }

  private void put(Database database, byte[] key, byte[] value) {
    model.put(key, value);
    database.put(key, value);
  }

  private void settle(Database database) {
    database.commit(longBytes(random.nextLong()));
    for (int round = 0; round < 5; round++) {
      Fixtures.tidy(database, true);
      database.checkpoint();
    }
  }

  @Test
  void uuidsAsTextTakeLittleMoreThanHalf() throws IOException {
    try (Database database = open(64 << 20)) {
      for (int i = 0; i < 60_000; i++) {
        put(database, uuid().getBytes(UTF_8), Fixtures.EMPTY);
      }
      settle(database);

      assertThat(database.statistics().fileBytes()).isLessThan(20L * model.size());
    }
    try (Database database = open(64 << 10)) {
      assertHolds(model, database);
    }
  }

  @Test
  void keysUnlikeTheSampleKeepTheirOrderAndGetADictionaryOfTheirOwn() throws IOException {
    try (Database database = open(64 << 20)) {
      for (int i = 0; i < 6000; i++) {
        put(database, uuid().getBytes(UTF_8), noise(4));
      }
      settle(database);
      List<byte[]> uuids = List.copyOf(model.keySet());
      for (byte[] near : uuids.subList(0, 1000)) {
        byte[] key = Arrays.copyOf(near, random.nextInt(40));
        byte[] longer = Arrays.copyOf(key, key.length + 1);
        longer[key.length] = (byte) (random.nextBoolean() ? 0xFF : random.nextInt());
        assertArrayEquals(model.get(key), database.get(key));
        put(database, key, noise(4));
        put(database, longer, noise(random.nextInt(9)));
        assertArrayEquals(model.remove(near), database.remove(near));
      }
      assertHolds(model, database);

      try (Snapshot early = database.snapshot()) {
        NavigableMap<byte[], byte[]> old = new TreeMap<>(model);
        for (int i = 0; i < 30_000; i++) {
          put(
              database,
              uuid().replace('-', '_').toUpperCase(Locale.ROOT).getBytes(UTF_8),
              noise(4));
        }
        settle(database);
        assertThat(database.statistics().dictionaries()).isEqualTo(1);
        assertHolds(old, early.cursor(KeyRange.ALL, true));
      }
      settle(database);
      assertThat(database.statistics().fileBytes()).isLessThan(28L * model.size());
      assertHolds(model, database);
    }
  }

  @Test
  void dictionariesForKeysLeaveTheCacheLikeAnyPage() throws IOException {
    try (Database database = open(64 << 20)) {
      for (int i = 0; i < 6000; i++) {
        put(database, uuid().getBytes(UTF_8), noise(4));
      }
      settle(database);
      assertThat(database.statistics().dictionaries()).isEqualTo(1);
    }
    MemoryBudget budget = new MemoryBudget(256 << 10);
    List<Database> copies = new ArrayList<>();
    for (int i = 0; i < 60; i++) {
      copies.add(Database.open(disk.afterKill(), Fixtures.options(Codec.BP128, 8192, 128, budget)));
    }
    for (byte[] key : List.of(model.firstKey(), model.lastKey())) {
      for (Database copy : copies) {
        try (Snapshot snapshot = copy.snapshot()) {
          assertHolds(
              Map.of(key, model.get(key)), snapshot.cursor(KeyRange.closed(key, key), true));
        }
        assertArrayEquals(model.get(key), copy.get(key));
        assertThat(budget.usedBytes()).isLessThanOrEqualTo(budget.limitBytes());
      }
    }
    for (Database copy : copies) {
      copy.close();
    }
  }

  @Test
  void integerKeysGetNoDictionary() throws IOException {
    try (Database database = open(64 << 20)) {
      for (int i = 0; i < 30_000; i++) {
        put(database, longBytes(random.nextLong() & 0x0F0F0F0F0F0F0F0FL), Fixtures.EMPTY);
      }
      settle(database);

      assertThat(database.statistics().dictionaries()).isZero();
    }
  }

  @ParameterizedTest(name = "{0} entries under each id")
  @ValueSource(ints = {1, 2, 5})
  void nineInTenEmptyRangesAndMostAbsentKeysReadNoLeaf(int entriesAnId) throws IOException {
    try (Database database = open(1 << 20)) {
      while (model.size() < 12_000) {
        String id = uuid();
        for (int i = 0; i < entriesAnId; i++) {
          put(database, (id + "/" + i).getBytes(UTF_8), noise(300));
        }
      }
      settle(database);
      assertHolds(model, database);

      assertThat(
              readsInAHundred(
                  () -> {
                    try (Snapshot snapshot = database.snapshot()) {
                      KeyRange range = KeyRange.startingWith(uuid().getBytes(UTF_8));
                      assertFalse(snapshot.cursor(range, random.nextBoolean()).next());
                    }
                  }))
          .isLessThan(10);
      assertThat(readsInAHundred(() -> assertNull(database.get((uuid() + "/0").getBytes(UTF_8)))))
          .isLessThan(2);
    }
  }

  private double readsInAHundred(Runnable query) {
    int reads = 0;
    for (int i = 0; i < 5000; i++) {
      long before = disk.bytesRead();
      query.run();
      reads += disk.bytesRead() > before ? 1 : 0;
    }
    return reads / 50.0;
  }
}
