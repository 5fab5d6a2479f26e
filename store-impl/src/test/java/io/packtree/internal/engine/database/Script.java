package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.database.Fixtures.assertHolds;
import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.codecs.Codec;
import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.Disk;
import io.packtree.internal.engine.policy.Activity;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;

/** Takes a database through every kind of I/O, and knows at each moment what may survive. */
final class Script {
  enum Phase {
    CREATION,
    EVICTION,
    RESTORE,
    CHECKPOINT,
    FLUSH,
    MERGE,
    COMPACTION,
    TRAINING,
    DROPPING,
    CLOSE
  }

  private static final int KEYS = 250;
  private static final int LARGE_BYTES = 160_000;

  MemoryBudget budget = new MemoryBudget(6 << 10);
  private final Disk disk;
  private final SplittableRandom random;
  private final NavigableMap<byte[], byte[]> model;

  /** By number, which is also their metadata. */
  private final List<NavigableMap<byte[], byte[]>> commits;

  private int durable;
  private boolean dirty;
  private boolean hasLostWrites;
  private Phase phase = Phase.CREATION;
  private Database database;

  Script(Disk disk, long seed) {
    this.disk = disk;
    this.random = new SplittableRandom(seed);
    this.model = Fixtures.newModel();
    this.commits = new ArrayList<>(List.of(Fixtures.newModel()));
  }

  /** The next process, on what is left of this one's disk. */
  Script successor(Disk survivor) {
    Script next = new Script(survivor, commits.size());
    next.commits.addAll(commits.subList(1, commits.size()));
    next.durable = durable;
    next.hasLostWrites = hasLostWrites || dirty;
    return next;
  }

  Phase phase() {
    return phase;
  }

  private static Options options(MemoryBudget budget) {
    return Fixtures.options(Codec.BP128, 512, 8, budget);
  }

  void run() throws IOException {
    open();
    try (Database unused = database) {
      phase = Phase.RESTORE;
      restore(KEYS);
      commit();
      restore(KEYS / 3);
      commit();
      checkpoint();

      phase = Phase.EVICTION;
      update(12);
      try (Snapshot unusedReader = database.snapshot()) {
        commit();
        update(8);
        commit();
        update(8);
        checkpoint();
      }
      // Until the writer has had to make room itself.
      for (long before = database.statistics().bytesWritten();
          database.statistics().bytesWritten() == before; ) {
        update(8);
      }
      flushAndMerge();
      phase = Phase.COMPACTION;
      // The second value fits no hole, so the file can shrink only by moving it.
      putLarge(0, LARGE_BYTES);
      putLarge(KEYS, LARGE_BYTES / 4);
      database.deleteRange(new KeyRange(null, longBytes(KEYS * 9 / 10)));
      dirty = true;
      model.headMap(longBytes(KEYS * 9 / 10)).clear();
      commit();
      for (int round = 0; round < 3; round++) {
        checkpoint();
        Fixtures.tidy(database, true);
      }

      assertThat(database.statistics().fileBytes()).as("compacted").isLessThan(LARGE_BYTES);
      update(5);
      commit();
      phase = Phase.CLOSE;
    }
    durable = commits.size() - 1;
  }

  /** Trains a dictionary, then one for other records, and drops the first. */
  void runWithDictionaries() throws IOException {
    budget = new MemoryBudget(128 << 10);
    open();
    try (Database unused = database) {
      for (int family = 0; family < 2; family++) {
        phase = Phase.TRAINING;
        for (long key = 0; key < KEYS / 4; key++) {
          byte[] value = Records.of(family, 3000, random);
          database.put(longBytes(key), value);
          record(longBytes(key), value);
        }
        commit();
        Set<Integer> counts = new HashSet<>();
        Maintenance maintenance = database.maintenance();
        for (int round = 0; round < 2; round++) {
          for (maintenance.review(Activity.QUIET); maintenance.flush() || maintenance.merge(); ) {
            counts.add(database.statistics().dictionaries());
            phase = counts.contains(2) ? Phase.DROPPING : phase;
            database.checkpoint();
            durable = commits.size() - 1;
          }
        }
        assertThat(counts).contains(family + 1);
        assertThat(database.statistics().dictionariesTrained()).isGreaterThan(family);
        assertThat(database.statistics().plainBytes()).isZero();
        assertThat(database.statistics().dictionaries()).isEqualTo(1);
      }
      phase = Phase.CLOSE;
    }
  }

  /** Trains a dictionary for keys, and encodes those that are there. */
  void runWithEncodedKeys() throws IOException {
    budget = new MemoryBudget(1 << 20);
    open();
    try (Database unused = database) {
      phase = Phase.TRAINING;
      for (int n = 0; n < 3 * KEYS; n++) {
        byte[] key = KeyShape.HEX_PATHS.key(n);
        database.put(key, longBytes(n));
        record(key, longBytes(n));
      }
      commit();
      Maintenance maintenance = database.maintenance();
      for (maintenance.review(Activity.QUIET); maintenance.flush() || maintenance.merge(); ) {
        database.checkpoint();
        durable = commits.size() - 1;
      }
      assertThat(database.statistics().dictionaries()).isEqualTo(1);
      phase = Phase.CLOSE;
    }
  }

  /** Leaves checkpoints of a frozen stage, and of each step of a merge. */
  private void flushAndMerge() {
    Maintenance maintenance = database.maintenance();
    phase = Phase.FLUSH;
    commit();
    update(4);
    maintenance.review(Activity.QUIET);
    assertThat(maintenance.flush()).isTrue();
    checkpoint();
    commit();
    checkpoint();

    phase = Phase.MERGE;
    assertThat(database.statistics().runs()).isPositive();
    assertThat(database.statistics().runBytes()).isPositive();
    int steps = 0;
    for (maintenance.review(Activity.QUIET); maintenance.merge(); steps++) {
      checkpoint();
    }
    assertThat(steps).isGreaterThan(1);
    assertThat(database.statistics().runs()).isZero();
    assertThat(database.statistics().runBytes()).isZero();
  }

  /** Goes on from whichever commit is found, reusing the space of the others. */
  void resume() throws IOException {
    open();
    try (Database unused = database) {
      update(3);
      commit();
      database.maintenance().review(Activity.QUIET);
      database.maintenance().merge();
    }
    durable = commits.size() - 1;
  }

  private void open() throws IOException {
    database = Database.open(disk, options(budget));
    int found = commitOf(database);
    assertThat(found).as("the commit").isBetween(durable, commits.size() - 1);
    hasLostWrites |= found < commits.size() - 1;
    commits.subList(found + 1, commits.size()).clear();
    durable = found;
    model.putAll(commits.get(found));
  }

  private static int commitOf(Database database) {
    byte[] metadata = database.lastCommit().metadata();
    return metadata.length == 0 ? 0 : (int) ByteBuffer.wrap(metadata).getLong();
  }

  /** The survivor must hold one whole commit, no older than the last checkpoint that returned. */
  void verify(Disk survivor) throws IOException {
    try (Database reopened = Database.open(survivor, options(new MemoryBudget(1 << 20)))) {
      int found = commitOf(reopened);
      assertThat(found).as("the commit").isBetween(durable, commits.size() - 1);
      assertHolds(commits.get(found), reopened);
      if (dirty || hasLostWrites || found < commits.size() - 1) {
        assertThat(reopened.hasLostWrites()).as("knows that it lost writes").isTrue();
      }
    }
  }

  private byte[] anyValue() {
    byte[] value = new byte[random.nextInt(50) == 0 ? 2000 : random.nextInt(40)];
    random.nextBytes(value);
    return random.nextInt(8) == 0 ? null : value;
  }

  private void record(byte[] key, byte[] value) {
    model.compute(key, (unusedKey, unusedValue) -> value);
    dirty = true;
  }

  private void restore(int records) {
    database.restore(
        sink -> {
          for (int i = 0; i < records; i++) {
            byte[] key = longBytes(random.nextInt(KEYS));
            byte[] value = anyValue();
            sink.accept(key, value);
            record(key, value);
          }
        });
  }

  private void update(int times) {
    for (int i = 0; i < times; i++) {
      byte[] key = longBytes(random.nextInt(KEYS));
      byte[] value = anyValue();
      assertThat(database.get(key)).isEqualTo(model.get(key));
      database.put(key, value);
      record(key, value);
    }
  }

  private void putLarge(long key, int length) {
    byte[] value = new byte[length];
    random.nextBytes(value);
    database.put(longBytes(key), value);
    record(longBytes(key), value);
    commit();
    checkpoint();
  }

  private void commit() {
    database.commit(longBytes(commits.size()));
    commits.add(new TreeMap<>(model));
    dirty = false;
    hasLostWrites = false;
  }

  private void checkpoint() {
    Phase before = phase;
    phase = before == Phase.COMPACTION ? before : Phase.CHECKPOINT;
    database.checkpoint();
    durable = commits.size() - 1;
    phase = before;
  }
}
