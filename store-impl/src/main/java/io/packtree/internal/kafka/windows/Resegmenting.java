package io.packtree.internal.kafka.windows;

import io.packtree.internal.engine.database.Cursor;
import io.packtree.internal.engine.database.Database;
import io.packtree.internal.engine.database.Snapshot;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.kafka.open.OpenStore;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Follows a change of retention. The old segments cannot stay, because the record cache orders its
 * entries by the new ones. No step loses an entry, so a run that is cut short is just made again.
 */
final class Resegmenting {
  /** How much is read from one snapshot, which keeps alive every page that the moves replace. */
  private static final int SLICE_BYTES = 1 << 20;

  private Resegmenting() {}

  static void run(OpenStore store, SegmentKeys keys) {
    Database database = store.database();
    store.setSegmentMs(0);
    for (byte[] from = {}; from != null; ) {
      from = moveSlice(database, keys, from);
    }
    store.setSegmentMs(keys.segmentMs());
    if (database.hasUncommittedWrites()) {
      store.recommit();
    }
  }

  /** Returns where to go on, or null at the end. A moved entry may be met again, and then stays. */
  private static byte @Nullable [] moveSlice(Database database, SegmentKeys keys, byte[] from) {
    try (Snapshot snapshot = database.snapshot()) {
      Cursor old = snapshot.cursor(new KeyRange(from, TimeIndex.SEGMENTS.high()), true);
      long bytes = 0;
      while (old.next()) {
        byte[] row = old.key();
        if (bytes >= SLICE_BYTES) {
          return row;
        }
        byte[] value = old.value();
        byte[] moved = keys.encode(keys.key(row), keys.timeMs(row), keys.tiebreak(row));
        if (!Arrays.equals(moved, row)) {
          database.restore(
              sink -> {
                sink.accept(moved, value);
                sink.accept(row, null);
              });
        }
        bytes += row.length + value.length;
      }
      return null;
    }
  }
}
