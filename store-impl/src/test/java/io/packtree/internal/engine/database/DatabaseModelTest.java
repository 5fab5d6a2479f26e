package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.database.Fixtures.assertHolds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.packtree.codecs.Codec;
import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.MemoryDisk;
import io.packtree.internal.engine.policy.Activity;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.IntConsumer;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Random histories of everything that a database does, against a {@link TreeMap}. */
class DatabaseModelTest {
  @Property(tries = 120, seed = "20261220", shrinking = ShrinkingMode.OFF)
  void agreesWithATreeMap(@ForAll KeyShape keys, @ForAll ValueShape values, @ForAll long seed)
      throws IOException {
    new History(keys, values::value, seed, 0).run();
  }

  /** The stores are large enough for dictionaries, and their records change now and then. */
  @Test
  void soDoesAStoreThatTrainsAndDropsDictionaries() throws IOException {
    int drops = 0;
    for (int seed = 0; seed < 8; seed++) {
      drops += withDriftingRecords(seed);
    }
    assertThat(drops).isGreaterThan(4);
  }

  @Test
  void soDoesOneWhoseKeysAreEncoded() throws IOException {
    int encoded = 0;
    for (int seed = 0; seed < 8; seed++) {
      encoded += withTextKeys(seed) ? 1 : 0;
    }
    assertThat(encoded).isGreaterThan(2);
  }

  @Tag("long")
  @Test
  void soDoManyMore() throws IOException {
    for (int seed = 8; seed < 300; seed++) {
      withDriftingRecords(seed);
      withTextKeys(seed);
    }
  }

  private static boolean withTextKeys(int seed) throws IOException {
    History history = new History(KeyShape.HEX_PATHS, ValueShape.SHORT_BYTES::value, seed, 6);
    history.run();
    return history.hasHadDictionary;
  }

  private static int withDriftingRecords(int seed) throws IOException {
    AtomicInteger written = new AtomicInteger();
    KeyShape keys = List.of(KeyShape.values()).get(seed % KeyShape.values().length);
    History history =
        new History(
            keys,
            random -> Records.of(written.getAndIncrement() / 500, random.nextInt(1200), random),
            seed,
            5);
    history.run();
    return history.dictionariesDropped;
  }

  private record Held(Snapshot snapshot, NavigableMap<byte[], byte[]> model) {}

  private static final class History {
    private final KeyShape keys;
    private final Function<SplittableRandom, byte[]> values;
    private final SplittableRandom random;
    private final int keyCount;
    private final boolean isTidy;
    private final MemoryDisk disk = new MemoryDisk();
    private final MemoryBudget budget;
    private final List<Held> held = new ArrayList<>();
    private NavigableMap<byte[], byte[]> model = Fixtures.newModel();
    private NavigableMap<byte[], byte[]> committed = Fixtures.newModel();
    private Database database;
    private int dictionariesDropped;
    private boolean hasHadDictionary;

    /** What committed reads see since the first put: the commit, and what was restored after it. */
    private NavigableMap<byte[], byte[]> beforePuts;

    /** The store and its budget are at least so many doublings above the smallest. */
    History(KeyShape keys, Function<SplittableRandom, byte[]> values, long seed, int doublings) {
      this.keys = keys;
      this.values = values;
      this.random = new SplittableRandom(seed);
      this.isTidy = doublings > 0;
      this.keyCount = 20 << (doublings == 0 ? random.nextInt(9) : doublings + random.nextInt(2));
      this.budget = new MemoryBudget(4096L << random.nextInt(doublings, 12));
    }

    void run() throws IOException {
      open();
      for (int step = 0; step < 60; step++) {
        int dictionaries = database.statistics().dictionaries();
        hasHadDictionary |= dictionaries > 0;
        Database before = database;
        step();
        if (isTidy && random.nextBoolean()) {
          tidy();
        } else if (isTidy && random.nextInt(3) == 0) {
          Fixtures.tidy(database, true);
        }
        if (database == before && database.statistics().dictionaries() < dictionaries) {
          dictionariesDropped++;
        }
        if (random.nextInt(8) == 0) {
          assertHolds(model, database);
        }
      }
      assertEquals(model.size(), database.count());
      while (!held.isEmpty()) {
        release();
      }
      new ArrayList<>(model.keySet()).forEach(this::remove);
      assertHolds(model, database);
      database.close();
      assertEquals(0, budget.usedBytes());
    }

    /** The settings and the shape of the tree change with every opening. */
    private void open() throws IOException {
      Codec codec = List.of(Codec.values()).get(random.nextInt(Codec.values().length));
      int leafBytes = 128 << random.nextInt(7);
      Options options = Fixtures.options(codec, leafBytes, 8 << random.nextInt(5), budget);
      database =
          Database.open(
              disk, random.nextInt(6) > 0 ? options : Fixtures.withoutCompression(options));
    }

    private void step() throws IOException {
      int count = 1 + random.nextInt(1 + keyCount / 4);
      int first = random.nextInt(keyCount);
      switch (random.nextInt(23)) {
        case 0, 1 -> repeat(count, i -> put(anyKey(), values.apply(random)));
        case 2 -> repeat(count, i -> put(keys.key(first + i), values.apply(random)));
        case 3 -> repeat(count, i -> readThenPut(keys.key(first + i)));
        case 4, 5 -> repeat(count, i -> readThenPut(anyKey()));
        case 6 -> repeat(count, i -> remove(anyKey()));
        case 7 -> repeat(count, i -> remove(keys.key(first + i)));
        case 8 ->
            repeat(count, i -> put(anyKey(), random.nextBoolean() ? null : values.apply(random)));
        case 9 -> repeat(random.nextInt(30), i -> restore(1 + count / 8));
        case 10 -> repeat(10, i -> scan());
        case 11 -> deleteRange();
        case 12 -> commit();
        case 13 -> hold();
        case 14 -> release();
        case 15, 16, 17 -> tidy();
        case 18 -> database.checkpoint();
        case 19, 20, 21 -> repeat(200, i -> mingle());
        default -> reopen();
      }
    }

    /** Single calls and single steps of background work, in any order. */
    private void mingle() {
      switch (random.nextInt(40)) {
        case 0 -> restore(random.nextInt(100));
        case 1 -> commitOnly();
        case 2 -> database.checkpoint();
        case 3, 4, 5 -> database.maintenance().flush();
        case 6, 7, 8 -> database.maintenance().merge();
        case 9 -> Fixtures.keepUp(database);
        case 10, 11, 12 -> remove(anyKey());
        default -> readThenPut(anyKey());
      }
    }

    private static void repeat(int times, IntConsumer action) {
      for (int i = 0; i < times; i++) {
        action.accept(i);
      }
    }

    private byte[] anyKey() {
      return keys.key(random.nextInt(keyCount));
    }

    /** Often not a key of the store, nor of the same length as one. */
    private byte[] anyBound() {
      byte[] key = anyKey();
      return random.nextInt(8) == 0
          ? null
          : Arrays.copyOf(key, Math.max(0, key.length + random.nextInt(5) - 2));
    }

    private void beginPut() {
      if (beforePuts == null) {
        beforePuts = new TreeMap<>(model);
      }
    }

    private void put(byte[] key, byte[] value) {
      beginPut();
      database.put(key, value);
      model.compute(key, (unusedKey, unusedValue) -> value);
    }

    private void readThenPut(byte[] key) {
      assertArrayEquals(model.get(key), database.get(key));
      put(key, values.apply(random));
    }

    private void remove(byte[] key) {
      beginPut();
      assertArrayEquals(model.remove(key), database.remove(key));
    }

    private void restore(int count) {
      database.restore(
          sink ->
              repeat(
                  count,
                  i -> {
                    byte[] key = anyKey();
                    byte[] value = random.nextInt(6) == 0 ? null : values.apply(random);
                    sink.accept(key, value);
                    model.compute(key, (unusedKey, unusedValue) -> value);
                  }));
      if (random.nextBoolean()) {
        commitOnly();
      }
    }

    private NavigableMap<byte[], byte[]> within(KeyRange range) {
      if (range.low() != null && range.endsBefore(range.low())) {
        return Fixtures.newModel();
      }
      NavigableMap<byte[], byte[]> tail =
          range.low() == null ? model : model.tailMap(range.low(), true);
      return range.high() == null ? tail : tail.headMap(range.high(), false);
    }

    private void scan() {
      scan(new KeyRange(anyBound(), anyBound()));
      scan(KeyRange.startingWith(Objects.requireNonNullElse(anyBound(), anyKey())));
    }

    private void scan(KeyRange range) {
      try (Snapshot snapshot = database.snapshot()) {
        assertHolds(within(range), snapshot.cursor(range, true));
        assertHolds(within(range).descendingMap(), snapshot.cursor(range, false));
      }
    }

    private void deleteRange() {
      KeyRange range = new KeyRange(anyBound(), anyBound());
      database.deleteRange(range);
      within(range).clear();
    }

    private void commitOnly() {
      database.commit(Fixtures.longBytes(random.nextLong()));
      committed = new TreeMap<>(model);
      beforePuts = null;
    }

    private void commit() {
      commitOnly();
      if (random.nextBoolean()) {
        database.checkpoint();
      }
    }

    private void hold() {
      if (random.nextBoolean()) {
        held.add(
            new Held(
                database.committedSnapshot(),
                beforePuts != null ? beforePuts : new TreeMap<>(model)));
      } else {
        held.add(new Held(database.snapshot(), new TreeMap<>(model)));
      }
    }

    private void release() {
      if (held.isEmpty()) {
        return;
      }
      Held old = held.remove(random.nextInt(held.size()));
      assertHolds(old.model(), old.snapshot().cursor(KeyRange.ALL, true));
      assertEquals(old.model().size(), old.snapshot().count());
      Fixtures.assertBlocksHold(old.model(), old.snapshot());
      byte[] key = anyKey();
      assertArrayEquals(old.model().get(key), old.snapshot().get(key));
      old.snapshot().close();
    }

    /** Stops at any step, so that the calls that follow meet half-done flushes and merges. */
    private void tidy() {
      Maintenance maintenance = database.maintenance();
      maintenance.review(List.of(Activity.values()).get(random.nextInt(Activity.values().length)));
      for (int steps = random.nextInt(1 << random.nextInt(8)); steps > 0; steps--) {
        switch (random.nextInt(5)) {
          case 0, 1 -> maintenance.flush();
          case 2, 3 -> maintenance.merge();
          default -> maintenance.shrinkFile(true);
        }
      }
      if (random.nextBoolean()) {
        database.checkpoint();
      }
    }

    private void reopen() throws IOException {
      if (random.nextInt(4) > 0) {
        commit();
      }
      held.clear();
      database.close();
      assertEquals(0, budget.usedBytes());
      model = new TreeMap<>(committed);
      beforePuts = null;
      open();
    }
  }
}
