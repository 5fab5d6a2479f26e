package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.database.Fixtures.assertHolds;
import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import io.packtree.codecs.Codec;
import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.MemoryDisk;
import io.packtree.internal.engine.file.SimulatedDisk;
import io.packtree.internal.engine.leaf.LeafFormat;
import io.packtree.internal.engine.policy.Activity;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The life of dictionaries, as a user sees it in sizes and in values. */
class CompressionTest {
  private static final int KEYS = 4000;
  private static final int LENGTH = 400;

  private final SplittableRandom random = new SplittableRandom(1);
  private final MemoryDisk disk = new MemoryDisk();
  private final NavigableMap<byte[], byte[]> model = Fixtures.newModel();
  private Options options = withBudget(64 << 20);

  private static Options withBudget(long bytes) {
    return Fixtures.options(
        Codec.BP128, LeafFormat.DEFAULT_CAPACITY_BYTES, 32, new MemoryBudget(bytes));
  }

  private void write(Database database, int from, int to, Supplier<byte[]> values) {
    for (int i = from; i < to; i++) {
      byte[] key = longBytes(i * 0x9E3779B97F4A7C15L);
      assertArrayEquals(model.get(key), database.get(key));
      model.put(key, values.get());
      database.put(key, model.get(key));
      if (i % 100 == 0) {
        database.commit(longBytes(i));
        Fixtures.keepUp(database);
      }
    }
    database.commit(longBytes(to));
  }

  private Supplier<byte[]> family(int family) {
    return () -> Records.of(family, LENGTH, random);
  }

  private byte[] noise() {
    byte[] value = new byte[LENGTH];
    random.nextBytes(value);
    return value;
  }

  private static void settle(Database database) {
    for (int round = 0; round < 4; round++) {
      Fixtures.tidy(database, true);
      database.checkpoint();
    }
  }

  /** Of all entries over the space that they take with their dictionaries. */
  private double ratio(Database database) {
    settle(database);
    assertHolds(model, database);
    return model.values().stream().mapToDouble(value -> Long.BYTES + value.length).sum()
        / database.statistics().fileBytes();
  }

  @ParameterizedTest(name = "in a budget of {0} KiB")
  @ValueSource(ints = {256, 65536})
  void aStoreTrainsByItselfAndCompressesWhatCameBefore(int budgetKib) throws IOException {
    options = withBudget(budgetKib << 10);
    try (Database database = Database.open(disk, options)) {
      write(database, 0, KEYS, family(0));
      assertThat(ratio(database)).isGreaterThan(3);
    }
    try (Database database = Database.open(disk, options)) {
      assertHolds(model, database);
    }
    assertThat(options.budget().usedBytes()).isZero();
  }

  @Test
  void theSettingMayChangeBetweenRuns() throws IOException {
    for (int run = 0; run < 4; run++) {
      boolean isOn = run % 2 == 1;
      try (Database database =
          Database.open(disk, isOn ? options : Fixtures.withoutCompression(options))) {
        assertHolds(model, database);
        if (!isOn) {
          write(database, 0, KEYS, family(0));
        }
        assertThat(ratio(database)).isBetween(isOn ? 3 : 0.6, isOn ? 20.0 : 1);
        assertThat(database.statistics().dictionaries()).isEqualTo(isOn ? 1 : 0);
      }
    }
  }

  @Test
  void aStoreRetrainsWhenItsRecordsDriftAndDropsTheOldDictionary() throws IOException {
    try (Database database = Database.open(disk, options)) {
      write(database, 0, KEYS, family(0));
      double before = ratio(database);
      NavigableMap<byte[], byte[]> old = new TreeMap<>(model);
      try (Snapshot early = database.snapshot()) {
        write(database, 0, KEYS, family(1));
        settle(database);
        assertThat(database.statistics().dictionaries()).isEqualTo(1);
        assertHolds(old, early.cursor(KeyRange.ALL, true));
      }
      assertThat(ratio(database)).isGreaterThan(0.7 * before);
    }
  }

  @Test
  void oldRecordsKeepTheirDictionaryWhileNewOnesGetAnother() throws IOException {
    try (Database database = Database.open(disk, options)) {
      write(database, 0, KEYS, family(0));
      double before = ratio(database);
      write(database, KEYS, KEYS + KEYS / 4, family(1));
      assertThat(ratio(database)).isGreaterThan(0.7 * before);
    }
  }

  @Test
  void recordsThatKeepDriftingLeaveABoundedNumberOfDictionaries() throws IOException {
    int most = 0;
    try (Database database = Database.open(disk, withBudget(256 << 10))) {
      for (int family = 0; family < 30; family++) {
        write(database, 500 * family, 500 * (family + 1), family(family));
        settle(database);
        most = Math.max(most, database.statistics().dictionaries());
      }
      assertHolds(model, database);
    }
    assertThat(most).isEqualTo(16);
  }

  @Test
  void valuesThatDoNotCompressGetNoDictionaryAndNoRewrite() throws IOException {
    try (Database database = Database.open(disk, options)) {
      write(database, 0, KEYS, this::noise);
      settle(database);
      assertThat(database.statistics().dictionaries()).isZero();
    }
    try (Database database = Database.open(disk, options)) {
      settle(database);
      assertThat(database.statistics().bytesWritten()).isZero();
      write(database, 0, KEYS, family(0));
      assertThat(ratio(database)).isGreaterThan(3);
    }
  }

  @Test
  void aCommitThatIsOlderThanADictionaryKeepsItForItsRun() throws IOException {
    options = withBudget(8 << 20);
    try (Database database = Database.open(disk, options)) {
      database.restore(
          sink -> {
            for (long key = 0; key < KEYS; key++) {
              model.put(longBytes(key), family(0).get());
              sink.accept(longBytes(key), model.get(longBytes(key)));
            }
          });
      database.commit(longBytes(1));
      database.put(longBytes(-1), family(0).get());
      assertThat(database.maintenance().merge()).isTrue();
      database.checkpoint();
      assertThat(database.statistics().compressed().share()).isLessThan(0.4);
    }
    try (Database database = Database.open(disk, options)) {
      assertHolds(model, database);
    }
  }

  @Test
  void aWriterThatIsAheadOfTheFlushCompressesItsOwnValues() throws IOException {
    try (Database database = Database.open(disk, withBudget(1 << 20))) {
      write(database, 0, 2 * KEYS, family(0));
      settle(database);
      Statistics before = database.statistics();
      for (int i = 0; database.statistics().compressed().equals(before.compressed()); i++) {
        model.put(longBytes(i), family(0).get());
        database.put(longBytes(i), model.get(longBytes(i)));
        if (i % 500 == 0) {
          database.maintenance().review(Activity.BUSY);
        }
      }
      assertThat(database.statistics().bytesWritten()).isEqualTo(before.bytesWritten());

      assertHolds(model, database.snapshot().cursor(KeyRange.ALL, true));
      model.forEach((key, value) -> assertArrayEquals(value, database.get(key)));
      write(database, 0, 2 * KEYS, family(1));
      assertHolds(model, database);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {900, 1000, 1100, 1200})
  void aFlushThatCannotReadAnOldDictionaryTriesAgainAndLosesNothing(int budgetKib)
      throws IOException {
    SimulatedDisk failing = new SimulatedDisk();
    options = withBudget(budgetKib << 10);
    try (Database database = Database.open(failing, options)) {
      Maintenance maintenance = database.maintenance();
      write(database, 0, 500, family(0));
      settle(database);
      for (long key = 0; key < budgetKib * 3L / 2; key++) {
        model.put(longBytes(key), family(0).get());
        byte[] keyBytes = longBytes(key);
        database.restore(sink -> sink.accept(keyBytes, model.get(keyBytes)));
      }
      maintenance.review(Activity.BUSY);
      for (int steps = 0; database.statistics().dictionaries() < 2; steps++) {
        assertThat(steps).isLessThan(100);
        maintenance.review(Activity.BUSY);
        maintenance.merge();
      }
      // Nothing stays cached from here on.
      options.budget().charge(1 << 30);

      AtomicBoolean hasFailed = new AtomicBoolean();
      failing.watch(
          step -> {
            boolean isDecompressing =
                StackWalker.getInstance()
                    .walk(
                        frames ->
                            frames.anyMatch(frame -> frame.getClassName().endsWith("LeafBuilder")));
            if (step == SimulatedDisk.Step.READ && isDecompressing && !hasFailed.getAndSet(true)) {
              throw new IOException("Input/output error");
            }
            return true;
          });
      assertThatThrownBy(() -> settle(database)).hasMessageContaining("Input/output error");
      settle(database);
      assertHolds(model, database);
    }
  }

  @Test
  void manySmallStoresShareTheBudgetWithTheirDictionaries() throws IOException {
    List<Database> stores = new ArrayList<>();
    options = withBudget(8 << 20);
    for (int i = 0; i < 40; i++) {
      stores.add(Database.open(new MemoryDisk(), options));
    }
    for (Database store : stores) {
      model.clear();
      write(store, 0, 500, family(0));
      settle(store);
      assertThat(store.statistics().dictionaries()).isEqualTo(1);
      assertThat(store.statistics().cachedBytes())
          .as("less than its raw values")
          .isLessThan(500L * LENGTH / 2);
    }
    for (Database store : stores) {
      store.close();
    }
    assertThat(options.budget().usedBytes()).isZero();
  }
}
