package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.database.Fixtures.drain;
import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.packtree.codecs.Codec;
import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.checkpoint.Forgery;
import io.packtree.internal.engine.checkpoint.Forgery.Target;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.DamagedFileException;
import io.packtree.internal.engine.file.SimulatedDisk;
import io.packtree.internal.engine.file.StorageException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Files whose checksums fit and whose bytes are wrong. Such a file may hold other data than was
 * put, but reading and writing it either works or ends in a clear error.
 */
@Timeout(value = 900, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class FuzzTest {
  private static final int KEYS = 300;
  private static final long MOST_ALLOCATED_BYTES = 64 << 20;
  private static final List<Sample> SAMPLES = new ArrayList<>();

  private record Sample(KeyShape keys, ValueShape values, Codec codec, SimulatedDisk disk) {
    Options options(MemoryBudget budget) {
      return Fixtures.options(codec, 512, 8, budget);
    }

    void restore(Database database, int records, SplittableRandom random) {
      database.restore(
          sink -> {
            for (int i = 0; i < records; i++) {
              sink.accept(anyKey(random), random.nextInt(8) == 0 ? null : values.value(random));
            }
          });
    }

    byte[] anyKey(SplittableRandom random) {
      return keys.key(random.nextInt(KEYS));
    }
  }

  @BeforeAll
  static void writeSamples() throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    for (KeyShape keys : KeyShape.values()) {
      for (ValueShape values : ValueShape.values()) {
        Codec codec = List.of(Codec.values()).get(SAMPLES.size() % Codec.values().length);
        Sample sample = new Sample(keys, values, codec, new SimulatedDisk());
        try (Database database =
            Database.open(sample.disk(), sample.options(new MemoryBudget(1 << 20)))) {
          for (int records : new int[] {2 * KEYS, KEYS / 4}) {
            sample.restore(database, records, random);
            database.commit(longBytes(records));
            database.checkpoint();
          }
          if (random.nextBoolean()) {
            database.deleteRange(new KeyRange(sample.anyKey(random), sample.anyKey(random)));
            database.commit(longBytes(0));
          }
        }
        SAMPLES.add(sample);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "HEADER, 300",
    "MANIFEST, 1000",
    "SPACE_MAP, 300",
    "ROOT_LIST, 1000",
    "BRANCH, 1000",
    "LEAF, 5000"
  })
  void aForgedFileWorksOrFailsClearly(Target target, int tries) throws IOException {
    forge(SAMPLES, target, tries);
  }

  private static void forge(List<Sample> samples, Target target, int tries) throws IOException {
    int refused = 0;
    for (long seed = 0; seed < tries; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      Sample sample = samples.get(random.nextInt(samples.size()));
      SimulatedDisk disk = sample.disk().afterKill();
      try (Forgery forgery = new Forgery(disk)) {
        forgery.mutate(target, PageSource::decode, random);
      }
      MemoryBudget budget = new MemoryBudget(16 << 10);
      long allocatedBefore = Fixtures.allocatedBytes();

      try (Database database = Database.open(disk, sample.options(budget))) {
        use(database, sample, random);
      } catch (StorageException e) {
        assertThat(e)
            .as("seed %d", seed)
            .hasMessageMatching(
                "simulated/data.packtree (is damaged|has format version).*"
                    + "|The store takes no more writes. simulated/data.packtree is damaged.*");
        refused++;
      } catch (RuntimeException | AssertionError e) {
        throw new AssertionError("Seed " + seed + " on " + sample, e);
      }

      assertThat(Fixtures.allocatedBytes() - allocatedBefore)
          .as("allocation with seed %d", seed)
          .isLessThan(MOST_ALLOCATED_BYTES);
      assertThat(budget.usedBytes()).isZero();
      assertThat(disk.openFiles()).isZero();
    }
    assertThat(refused).isStrictlyBetween(0, tries);
  }

  @Tag("long")
  @ParameterizedTest
  @CsvSource({
    "HEADER, 1000",
    "MANIFEST, 5000",
    "SPACE_MAP, 1000",
    "ROOT_LIST, 5000",
    "BRANCH, 10000",
    "LEAF, 50000"
  })
  void soDoManyMore(Target target, int tries) throws IOException {
    aForgedFileWorksOrFailsClearly(target, tries);
  }

  private static void use(Database database, Sample sample, SplittableRandom random) {
    try (Snapshot snapshot = database.snapshot()) {
      drain(snapshot.cursor(KeyRange.ALL, random.nextBoolean()));
      drain(snapshot.cursor(KeyRange.closed(sample.anyKey(random), null), true));
      drain(snapshot.cursor(KeyRange.closed(null, sample.anyKey(random)), false));
      for (int i = 0; i < 10; i++) {
        drain(snapshot.cursor(KeyRange.startingWith(sample.anyKey(random)), true));
      }
      snapshot.count();
      snapshot.scan(
          new KeyRange(sample.anyKey(random), null), batch -> batch.value(batch.size() - 1));
    }
    if (random.nextBoolean()) {
      database.count();
    }
    for (int i = 0; i < KEYS / 4; i++) {
      database.remove(sample.anyKey(random));
      database.put(sample.anyKey(random), sample.values().value(random));
    }
    sample.restore(database, KEYS / 3, random);
    database.commit(longBytes(1));
    database.checkpoint();
    database.deleteRange(new KeyRange(sample.anyKey(random), sample.anyKey(random)));
    database.commit(longBytes(2));
    Fixtures.tidy(database, true);
    database.check();
  }

  @ParameterizedTest
  @CsvSource({"ROOT_LIST, 200", "LEAF, 600"})
  void soDoesOneWithCompressedValues(Target target, int tries) throws IOException {
    Sample sample =
        new Sample(
            List.of(KeyShape.values()).get(0),
            ValueShape.RECORDS,
            Codec.BP128,
            new SimulatedDisk());
    SplittableRandom random = new SplittableRandom(1);
    try (Database database =
        Database.open(sample.disk(), sample.options(new MemoryBudget(1 << 20)))) {
      for (int n = 0; n < 2 * KEYS; n++) {
        database.put(sample.keys().key(n), sample.values().value(random));
      }
      database.commit(longBytes(1));
      Fixtures.tidy(database, true);
      assertThat(database.statistics().dictionaries()).isPositive();
    }
    forge(List.of(sample), target, tries);
  }

  @ParameterizedTest
  @CsvSource({"ROOT_LIST, 50", "BRANCH, 200", "LEAF, 300"})
  void soDoesOneWithEncodedKeysAndRangeFilters(Target target, int tries) throws IOException {
    Sample sample =
        new Sample(KeyShape.HEX_PATHS, ValueShape.SHORT_BYTES, Codec.BP128, new SimulatedDisk());
    SplittableRandom random = new SplittableRandom(1);
    try (Database database =
        Database.open(
            sample.disk(), Fixtures.options(Codec.BP128, 4096, 8, new MemoryBudget(1 << 20)))) {
      for (int n = 0; n < 3 * KEYS; n++) {
        database.put(sample.keys().key(n), sample.values().value(random));
      }
      Fixtures.tidy(database, true);
      database.commit(longBytes(1));
      assertThat(database.statistics().dictionaries()).isPositive();
    }

    forge(List.of(sample), target, tries);
  }

  @Test
  void aRunThatClaimsEntriesItLacksIsNotMergedForEver() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    Fixtures.writeWithRuns(disk, Fixtures.tiny());
    try (Forgery forgery = new Forgery(disk)) {
      forgery.miscountNewestRoot(1L << 60);
    }
    try (Database database = Database.open(disk, Fixtures.tiny())) {
      assertThatThrownBy(() -> Fixtures.tidy(database, true))
          .isInstanceOf(DamagedFileException.class);
    }
  }

  @Test
  void aFilterThatHidesAKeyIsFoundByTheCheck() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    try (Database database = Database.open(disk, Fixtures.fullSize(Codec.BP128))) {
      database.restore(
          sink ->
              LongStream.range(0, 200).forEach(key -> sink.accept(longBytes(key), new byte[200])));
      database.commit(longBytes(1));
    }
    try (Forgery forgery = new Forgery(disk)) {
      forgery.clearEndOfLastFilter();
    }

    try (Database database = Database.open(disk, Fixtures.tiny())) {
      assertThatThrownBy(database::check)
          .isInstanceOf(DamagedFileException.class)
          .hasMessageContaining("a filter hides a key");
    }
  }
}
