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
import java.nio.ByteBuffer;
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
      for (int half = 0; half < 2; half++) {
        database.checkpoint();
        restore(database, half * KEYS / 2, (half + 1) * KEYS / 2);
        database.commit(longBytes(half));
      }
      database.put(longBytes(-1), family(0).get());
      assertThat(database.maintenance().merge()).isTrue();
      assertThat(database.statistics().dictionariesTrained()).isEqualTo(1);
      database.maintenance().checkpoint();
      assertThat(database.statistics().compressed().share()).isLessThan(0.4);
    }
    try (Database database = Database.open(disk, options)) {
      assertHolds(model, database);
    }
  }

  private void restore(Database database, long from, long to) {
    database.restore(
        sink -> {
          for (long key = from; key < to; key++) {
            model.put(longBytes(key), family(0).get());
            sink.accept(longBytes(key), model.get(longBytes(key)));
          }
        });
  }

  /** There is no background thread here, so the writer does all the flushing and merging. */
  @Test
  void aWriterNeverCompressesAndTheBackgroundMakesUpForIt() throws IOException {
    try (Database database = Database.open(disk, withBudget(1 << 20))) {
      write(database, 0, 2 * KEYS, family(0));
      double before = ratio(database);
      Statistics atRest = database.statistics();
      restore(database, 0, KEYS);
      for (long key = 0; key < 2 * KEYS; key++) {
        model.put(longBytes(key), family(0).get());
        database.put(longBytes(key), model.get(longBytes(key)));
      }
      database.commit(longBytes(1));
      database.checkpoint();
      Statistics busy = database.statistics();
      assertThat(busy.mergeSteps()).isGreaterThan(atRest.mergeSteps());
      assertThat(busy.compressed()).isEqualTo(atRest.compressed());
      assertThat(busy.plainBytes()).isGreaterThan((long) KEYS * LENGTH);
      assertHolds(model, database);
      assertThat(ratio(database)).isGreaterThan(0.9 * before);
      assertThat(database.statistics().plainBytes()).isZero();
    }
  }

  @ParameterizedTest(name = "keeping the last {0} bytes")
  @ValueSource(ints = {3000, Integer.MAX_VALUE})
  void listsThatAreAppendedToReadBackAndStaySmall(int keptBytes) throws IOException {
    try (Database database = Database.open(disk, withBudget(1 << 20))) {
      for (int step = 0; step < 6000; step++) {
        byte[] key = longBytes(random.nextInt(300));
        byte[] old = model.getOrDefault(key, new byte[8]);
        assertArrayEquals(model.get(key), database.get(key));
        byte[] more = family(0).get();
        int kept = Math.min(old.length - 8, keptBytes);
        model.put(
            key,
            ByteBuffer.allocate(8 + kept + more.length)
                .putLong(1_700_000_000_000L + step)
                .put(old, old.length - kept, kept)
                .put(more)
                .array());
        database.put(key, model.get(key));
        database.commit(longBytes(step));
        Fixtures.keepUp(database);
      }
      assertThat(database.statistics().compressed().share()).isLessThan(0.25);
      assertThat(ratio(database)).isGreaterThan(3);
    }
  }

  @Test
  void whatARestoreHasLeftPlainIsCompressedOnceItIsOver() throws IOException {
    try (Database database = Database.open(disk, withBudget(8 << 20))) {

      for (long from = 0; from < 5 * KEYS; from += 500) {
        restore(database, from, from + 500);
      }
      database.commit(longBytes(1));
      assertThat(database.statistics().plainBytes()).isGreaterThan(3L * KEYS * LENGTH);
      assertThat(database.statistics().dictionariesTrained()).isZero();
      database.maintenance().review(Activity.IDLE);
      Fixtures.keepUp(database);
      assertThat(database.statistics().plainBytes()).isLessThan((long) KEYS * LENGTH / 2);
      assertHolds(model, database);
    }
  }

  @Test
  void aSweepThatCannotReadAnOldDictionaryTriesAgainAndLosesNothing() throws IOException {
    SimulatedDisk failing = new SimulatedDisk();
    options = withBudget(1 << 20);
    try (Database database = Database.open(failing, options)) {
      write(database, 0, 500, family(0));
      settle(database);
      for (int key = 500; database.statistics().dictionaries() < 2; key += 500) {
        assertThat(key).isLessThan(4 * KEYS);
        write(database, key, key + 500, family(0));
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
                            frames.anyMatch(frame -> frame.getMethodName().equals("decompress")));
            if (step == SimulatedDisk.Step.READ && isDecompressing && !hasFailed.getAndSet(true)) {
              throw new IOException("Input/output error");
            }
            return true;
          });
      assertThatThrownBy(() -> settle(database)).hasMessageContaining("Input/output error");
      settle(database);
      assertThat(database.statistics().dictionaries()).isEqualTo(1);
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
