package io.packtree.internal.kafka.windows;

import io.packtree.internal.engine.aggregate.Timeline;
import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.database.Cursor;
import io.packtree.internal.engine.database.Snapshot;
import io.packtree.internal.engine.entry.KeyRange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The tree's keys for windows and sessions.
 *
 * <pre>u48 segment, u16 key length, key, i64 time, [i64 tiebreak]</pre>
 *
 * The time is a window's start or a session's end. The tiebreak is a duplicate's number or a
 * session's start; other windows have none. With the segment first, expiry is one range. With the
 * length next, a key's entries lie together whatever it is a prefix of, and neighbours are equally
 * long, so leaves store them as columns of numbers.
 */
public record SegmentKeys(long segmentMs, boolean hasTiebreak) {
  /** Longer keys are filed under this length too. */
  static final int MAX_FILED_LENGTH = Timeline.LONGEST_FILED_KEY;

  static final int HEADER_BYTES = Long.BYTES;

  /** Negative times go to the end of segment 0, where only an exact lookup finds them. */
  long segmentOf(long timeMs) {
    return Math.max(0, timeMs) / segmentMs;
  }

  byte[] encode(byte[] key, long timeMs, long tiebreak) {
    return encode(segmentOf(timeMs), key, timeMs, tiebreak);
  }

  private byte[] encode(long segment, byte[] key, long timeMs, long tiebreak) {
    byte[] row = new byte[HEADER_BYTES + key.length + suffixBytes()];
    putHeader(row, segment, Math.min(key.length, MAX_FILED_LENGTH));
    System.arraycopy(key, 0, row, HEADER_BYTES, key.length);
    ByteArrays.putNumber(row, HEADER_BYTES + key.length, Long.BYTES, timeMs);
    if (hasTiebreak) {
      ByteArrays.putNumber(row, row.length - Long.BYTES, Long.BYTES, tiebreak);
    }
    return row;
  }

  private static void putHeader(byte[] row, long segment, int length) {
    ByteArrays.putNumber(row, 0, HEADER_BYTES, (segment << Short.SIZE) + length);
  }

  int suffixBytes() {
    return hasTiebreak ? 2 * Long.BYTES : Long.BYTES;
  }

  static long segment(byte[] row) {
    return ByteArrays.number(row, 0, HEADER_BYTES) >>> Short.SIZE;
  }

  int keyLength(byte[] row) {
    return row.length - HEADER_BYTES - suffixBytes();
  }

  public byte[] key(byte[] row) {
    return Arrays.copyOfRange(row, HEADER_BYTES, row.length - suffixBytes());
  }

  public long timeMs(byte[] row) {
    return ByteArrays.number(row, row.length - suffixBytes(), Long.BYTES);
  }

  public long tiebreak(byte[] row) {
    return hasTiebreak ? ByteArrays.number(row, row.length - Long.BYTES, Long.BYTES) : 0;
  }

  int compareKey(byte[] row, byte[] key) {
    return ByteArrays.compare(row, HEADER_BYTES, keyLength(row), key, 0, key.length);
  }

  /** Kafka's order within a segment: key and time as one string of bytes. */
  static int compareAsKafka(byte[] a, byte[] b) {
    return ByteArrays.compare(
        a, HEADER_BYTES, a.length - HEADER_BYTES, b, HEADER_BYTES, b.length - HEADER_BYTES);
  }

  static KeyRange before(long segment) {
    return new KeyRange(null, header(segment, 0));
  }

  /** Both are included. */
  static KeyRange ofSegments(long first, long last) {
    return new KeyRange(header(first, 0), header(last + 1, 0));
  }

  /** The entries of one key in a segment, between two times that are not negative. */
  KeyRange ofKey(long segment, byte[] key, long fromMs, long toMs) {
    return new KeyRange(encode(segment, key, fromMs, 0), encode(segment, key, toMs + 1, 0));
  }

  /** For each segment in use, a range that covers a key's entries. It needs no segment length. */
  public static List<KeyRange> rangesOf(byte[] key, Snapshot snapshot) {
    List<KeyRange> ranges = new ArrayList<>();
    for (long segment = 0; ; segment++) {
      Cursor probe =
          snapshot.cursor(new KeyRange(header(segment, 0), TimeIndex.SEGMENTS.high()), true);
      if (!probe.next()) {
        return ranges;
      }
      segment = segment(probe.key());
      ranges.add(ofLength(segment, Math.min(key.length, MAX_FILED_LENGTH), key, key));
    }
  }

  static KeyRange fromLength(long segment, int length) {
    return new KeyRange(header(segment, length), header(segment + 1, 0));
  }

  /** Covers the keys of one length between two bounds. */
  static KeyRange ofLength(
      long segment, int length, byte @Nullable [] first, byte @Nullable [] last) {
    byte[] end = prefix(segment, length, last);
    // Longer keys that start with the last one are above it.
    boolean endsAtPrefix = last != null && last.length < length;
    return new KeyRange(
        prefix(segment, length, first), endsAtPrefix ? end : KeyRange.startingWith(end).high());
  }

  private static byte[] header(long segment, int length) {
    return prefix(segment, length, null);
  }

  private static byte[] prefix(long segment, int length, byte @Nullable [] key) {
    byte[] prefix = new byte[HEADER_BYTES + (key == null ? 0 : Math.min(length, key.length))];
    putHeader(prefix, segment, length);
    if (key != null) {
      System.arraycopy(key, 0, prefix, HEADER_BYTES, prefix.length - HEADER_BYTES);
    }
    return prefix;
  }
}
