package io.packtree.internal.kafka.windows;

import io.packtree.internal.engine.database.Cursor;
import io.packtree.internal.engine.database.Snapshot;
import org.apache.kafka.streams.KeyValue;
import org.jspecify.annotations.Nullable;

/**
 * A scan under way: it holds the snapshot, and reads one segment after another.
 *
 * <p>A processor's writes can make the record cache evict an entry that the processor's own scan
 * has yet to reach. The entry is then in the store, but not in the snapshot. RocksDB finds it if it
 * lies in a segment still to come, so such a scan takes a new snapshot at the next segment.
 */
final class SegmentWalk implements Rows, AutoCloseable {
  /** Retention spans no more. A longer walk, as after a restart, jumps over the empty ones. */
  private static final int MAX_LIVE_SEGMENTS = 4;

  private final Scan scan;
  private final Selection visible;
  private final boolean followsEvictions;
  private Snapshot snapshot;
  private long evictionsSeen;
  private Rows current = NONE;

  // The segments that are still to be read.
  private long lowest;
  private long highest;

  /** Needs the database's lock, so that the snapshot and stream time are of one moment. */
  SegmentWalk(Scan scan, boolean followsEvictions) {
    this.scan = scan;
    this.followsEvictions = followsEvictions;
    visible = scan.visible();
    long lastMs = Math.min(visible.toMs(), scan.view().latestEntryMs());
    SegmentKeys keys = scan.store().keys();
    lowest = keys.segmentOf(visible.fromMs());
    highest = visible.fromMs() > lastMs ? -1 : keys.segmentOf(lastMs);
    evictionsSeen = scan.store().evictions();
    snapshot = scan.view().snapshot();
  }

  void checkOpen() {
    snapshot.checkOpen();
  }

  @Override
  public @Nullable KeyValue<byte[], byte[]> next() {
    KeyValue<byte[], byte[]> row = current.next();
    while (row == null && openNextSegment()) {
      row = current.next();
    }
    return row;
  }

  private boolean openNextSegment() {
    current = NONE;
    if (lowest <= highest && followsEvictions && scan.store().hasEvictedSince(evictionsSeen)) {
      renewSnapshot();
    }
    if (highest - lowest >= MAX_LIVE_SEGMENTS) {
      skipEmptySegments();
    }
    if (lowest > highest) {
      return false;
    }
    current = scan.rowsOf(snapshot, visible.forward() ? lowest : highest, visible);
    if (visible.forward()) {
      lowest++;
    } else {
      highest--;
    }
    return true;
  }

  private void renewSnapshot() {
    Snapshot outdated = snapshot;
    snapshot = scan.view().snapshot();
    evictionsSeen = scan.store().evictions();
    outdated.close();
  }

  private void skipEmptySegments() {
    Cursor probe = snapshot.cursor(SegmentKeys.ofSegments(lowest, highest), visible.forward());
    if (!probe.next()) {
      highest = -1;
    } else if (visible.forward()) {
      lowest = SegmentKeys.segment(probe.key());
    } else {
      highest = SegmentKeys.segment(probe.key());
    }
  }

  @Override
  public void close() {
    snapshot.close();
  }
}
