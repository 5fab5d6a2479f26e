package io.packtree.internal.kafka.windows;

import io.packtree.internal.engine.database.Cursor;
import io.packtree.internal.engine.database.Snapshot;
import io.packtree.internal.engine.entry.KeyRange;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.apache.kafka.streams.KeyValue;
import org.jspecify.annotations.Nullable;

/**
 * A segment's selected entries, by the bytes of key and time. Streams' record cache merges its
 * entries with ours in that order, and any other would show stale values.
 */
final class SegmentRows implements Rows {
  private final Snapshot snapshot;
  private final SegmentKeys keys;
  private final Selection selection;
  private final Rows candidates;

  SegmentRows(Snapshot snapshot, SegmentKeys keys, long segment, Selection selection) {
    this.snapshot = snapshot;
    this.keys = keys;
    this.selection = selection;
    candidates = open(segment);
  }

  @Override
  public @Nullable KeyValue<byte[], byte[]> next() {
    KeyValue<byte[], byte[]> row = candidates.next();
    while (row != null && !selection.admits(keys, row.key)) {
      row = candidates.next();
    }
    return row;
  }

  private Rows open(long segment) {
    byte[] key = selection.onlyKey();
    if (key != null) {
      return rows(keys.ofKey(segment, key, selection.fromMs(), selection.toMs()));
    }
    List<Rows> byLength = new ArrayList<>();
    for (int length = 0; length <= SegmentKeys.MAX_FILED_LENGTH; length++) {
      Cursor probe = snapshot.cursor(SegmentKeys.fromLength(segment, length), true);
      if (!probe.next()) {
        break;
      }
      length = Math.min(keys.keyLength(probe.key()), SegmentKeys.MAX_FILED_LENGTH);
      byLength.add(
          rows(SegmentKeys.ofLength(segment, length, selection.firstKey(), selection.lastKey())));
    }
    return byLength.size() == 1 ? byLength.get(0) : new Merge(byLength, selection.forward());
  }

  private Rows rows(KeyRange range) {
    return Rows.of(snapshot.cursor(range, selection.forward()));
  }

  /** Interleaves keys of different lengths. */
  private static final class Merge implements Rows {
    private record Head(KeyValue<byte[], byte[]> row, Rows rest) {}

    private final PriorityQueue<Head> heads;

    Merge(List<Rows> sources, boolean forward) {
      Comparator<Head> order = (a, b) -> SegmentKeys.compareAsKafka(a.row.key, b.row.key);
      heads = new PriorityQueue<>(forward ? order : order.reversed());
      sources.forEach(source -> add(source.next(), source));
    }

    private void add(@Nullable KeyValue<byte[], byte[]> row, Rows rest) {
      if (row != null) {
        heads.add(new Head(row, rest));
      }
    }

    @Override
    public @Nullable KeyValue<byte[], byte[]> next() {
      Head head = heads.peek();
      if (head == null) {
        return null;
      }
      // Read before anything changes, so that a failure repeats instead of dropping a source.
      KeyValue<byte[], byte[]> following = head.rest.next();
      heads.remove();
      add(following, head.rest);
      return head.row;
    }
  }
}
