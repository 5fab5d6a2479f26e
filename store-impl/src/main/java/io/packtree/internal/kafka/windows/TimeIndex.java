package io.packtree.internal.kafka.windows;

import io.packtree.internal.engine.database.Cursor;
import io.packtree.internal.engine.database.Snapshot;
import io.packtree.internal.engine.entry.KeyRange;
import java.nio.ByteBuffer;
import org.apache.kafka.streams.KeyValue;
import org.jspecify.annotations.Nullable;

/**
 * Lets emit-on-close find what has just closed without reading a whole segment. Its entries have no
 * values and lie behind the last segment, in the order in which results are emitted.
 *
 * <pre>
 * sessions: 0xFF, i64 end, i64 start, key
 * windows:  0xFF, i64 start, key, i64 start
 * </pre>
 *
 * A window's start is repeated because the record cache compares key and time as one string.
 */
public record TimeIndex(SegmentKeys keys) {
  static final byte[] NO_VALUE = {};

  private static final byte MARK = (byte) 0xFF;
  private static final int TIME_END = 1 + Long.BYTES;

  /** Everything that is not part of an index. */
  public static final KeyRange SEGMENTS = new KeyRange(null, new byte[] {MARK});

  byte[] entryFor(byte[] key, long timeMs, long tiebreak) {
    ByteBuffer entry =
        ByteBuffer.allocate(TIME_END + Long.BYTES + key.length).put(MARK).putLong(timeMs);
    return (keys.hasTiebreak() ? entry.putLong(tiebreak).put(key) : entry.put(key).putLong(timeMs))
        .array();
  }

  private byte[] rowOf(byte[] entry) {
    ByteBuffer in = ByteBuffer.wrap(entry).position(1);
    long timeMs = in.getLong();
    long tiebreak = keys.hasTiebreak() ? in.getLong() : 0;
    byte[] key = new byte[entry.length - TIME_END - Long.BYTES];
    in.get(key);
    return keys.encode(key, timeMs, tiebreak);
  }

  /** Both times are included, and neither is negative. */
  static KeyRange between(long fromMs, long toMs) {
    return new KeyRange(startOf(fromMs), startOf(toMs + 1));
  }

  private static byte[] startOf(long timeMs) {
    return ByteBuffer.allocate(TIME_END).put(MARK).putLong(timeMs).array();
  }

  /** The selection's times reach into the segment. */
  Rows scan(Snapshot snapshot, long segment, Selection selection) {
    long startMs = segment * keys.segmentMs();
    long fromMs = Math.max(startMs, selection.fromMs());
    long toMs = startMs + Math.min(keys.segmentMs() - 1, selection.toMs() - startMs);
    Cursor entries = snapshot.cursor(between(fromMs, toMs), selection.forward());
    return new Rows() {
      /** Kept until its value has been read, so that a failure repeats instead of skipping it. */
      private byte @Nullable [] pending;

      @Override
      public @Nullable KeyValue<byte[], byte[]> next() {
        while (pending != null || entries.next()) {
          byte[] row = pending != null ? pending : rowOf(entries.key());
          pending = row;
          byte[] value = selection.admits(keys, row) ? snapshot.get(row) : null;
          pending = null;
          if (value != null) {
            return new KeyValue<>(row, value);
          }
        }
        return null;
      }
    };
  }
}
