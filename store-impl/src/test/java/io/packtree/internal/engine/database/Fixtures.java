package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import io.packtree.codecs.Codec;
import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.Disk;
import io.packtree.internal.engine.leaf.LeafFormat;
import io.packtree.internal.engine.policy.Activity;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalLong;
import java.util.TreeMap;

/** What the engine's tests share. */
public final class Fixtures {
  public static final byte[] EMPTY = {};

  private Fixtures() {}

  public static Options options(Codec codec, int leafBytes, int maxChildren, MemoryBudget budget) {
    return new Options(
        new LeafFormat(codec, leafBytes),
        maxChildren,
        true,
        budget,
        OptionalLong.empty(),
        () -> 0,
        () -> {});
  }

  public static Options withoutCompression(Options like) {
    return new Options(
        like.leaves(),
        like.maxChildren(),
        false,
        like.budget(),
        like.cacheBytes(),
        like.clockMs(),
        like.onWrite());
  }

  /** The shape that stores use. */
  public static Options fullSize(Codec codec) {
    return options(
        codec,
        LeafFormat.DEFAULT_CAPACITY_BYTES,
        Options.DEFAULT_MAX_CHILDREN,
        new MemoryBudget(256 << 20));
  }

  /** A few thousand entries make a tree of several levels. */
  public static Options tiny() {
    return options(Codec.BP128, 256, 8, new MemoryBudget(256 << 20));
  }

  public static NavigableMap<byte[], byte[]> newModel() {
    return new TreeMap<>(Arrays::compareUnsigned);
  }

  public static byte[] longBytes(long number) {
    return ByteBuffer.allocate(Long.BYTES).putLong(number).array();
  }

  public static byte[] intBytes(int number) {
    return ByteBuffer.allocate(Integer.BYTES).putInt(number).array();
  }

  /** Leaves a closed database whose last commit has a run beside the main tree. */
  static NavigableMap<byte[], byte[]> writeWithRuns(Disk disk, Options options) throws IOException {
    NavigableMap<byte[], byte[]> model = newModel();
    try (Database database = Database.open(disk, options)) {
      for (int step : new int[] {1, 8}) {
        for (long key = 0; key < 3000; key += step) {
          byte[] value = Arrays.copyOf(longBytes(key * step), 40);
          model.put(longBytes(key), value);
          byte[] keyBytes = longBytes(key);
          database.restore(sink -> sink.accept(keyBytes, value));
        }
        database.commit(longBytes(-step));
        database.checkpoint();
      }
      assertTrue(database.statistics().runs() > 0);
    }
    return model;
  }

  /** What the background threads would do for a store that is being written, to its end. */
  public static void keepUp(Database database) {
    Maintenance maintenance = database.maintenance();
    for (boolean more = true; more; ) {
      more =
          maintenance.flush()
              || (maintenance.needsEarlyCheckpoint() && maintenance.checkpoint())
              || maintenance.merge();
    }
  }

  /** The same for a store that is left alone. */
  public static void tidy(Database database, boolean quiet) {
    database.maintenance().review(quiet ? Activity.QUIET : Activity.IDLE);
    keepUp(database);
    for (boolean more = true; more; ) {
      more = database.maintenance().shrinkFile(quiet);
    }
  }

  /** By this thread, so far. */
  static long allocatedBytes() {
    return ((ThreadMXBean) ManagementFactory.getThreadMXBean()).getCurrentThreadAllocatedBytes();
  }

  static void drain(Cursor cursor) {
    for (boolean more = true; more; ) {
      more = cursor.next();
    }
  }

  public static void assertHolds(Map<byte[], byte[]> expected, Cursor cursor) {
    for (Map.Entry<byte[], byte[]> entry : expected.entrySet()) {
      assertTrue(cursor.next(), () -> "missing " + Arrays.toString(entry.getKey()));
      assertArrayEquals(entry.getKey(), cursor.key());
      assertArrayEquals(entry.getValue(), cursor.value());
    }
    assertFalse(cursor.next());
    assertFalse(cursor.next());
  }

  /** Checks the structure, and every entry in both directions. */
  public static void assertHolds(NavigableMap<byte[], byte[]> expected, Database database) {
    database.check();
    try (Snapshot snapshot = database.snapshot()) {
      assertHolds(expected, snapshot.cursor(KeyRange.ALL, true));
      assertHolds(expected.descendingMap(), snapshot.cursor(KeyRange.ALL, false));
      assertEquals(expected.size(), snapshot.count());
      assertBlocksHold(expected, snapshot);
    }
  }

  /** What aggregates read, in two ranges that meet at a key. */
  static void assertBlocksHold(NavigableMap<byte[], byte[]> expected, Snapshot snapshot) {
    NavigableMap<byte[], byte[]> left = new TreeMap<>(expected);
    byte[] middle = left.keySet().stream().skip(left.size() / 3).findFirst().orElse(new byte[1]);
    for (KeyRange range : List.of(new KeyRange(null, middle), new KeyRange(middle, null))) {
      snapshot.scan(
          range,
          batch -> {
            for (int i = 0; i < batch.size(); i++) {
              if (batch.isSelected(i)) {
                assertArrayEquals(left.remove(batch.key(i)), batch.value(i));
              }
            }
          });
    }
    assertEquals(0, left.size());
  }
}
