package io.packtree.internal.kafka.takeover;

import static io.packtree.internal.kafka.spec.ValueFormat.HEADERS;
import static io.packtree.internal.kafka.spec.ValueFormat.PLAIN;
import static io.packtree.internal.kafka.spec.ValueFormat.TIMESTAMPED;

import io.packtree.internal.kafka.rocksdb.Fit;
import io.packtree.internal.kafka.rocksdb.Segment;
import io.packtree.internal.kafka.spec.Layout;
import io.packtree.internal.kafka.spec.ValueFormat;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The ways in which Streams lays out the keys of a RocksDB store. No file says which one it used.
 *
 * <pre>
 * windows            key, i64 start, i32 sequence number, which is 0 without duplicates
 * sessions           key, i64 end, i64 start
 * windows by time    0, i64 start, key, i32 sequence number
 * sessions by time   0, i64 end, i64 start, key
 * index of those two 1, then as in windows or sessions, with no value
 * </pre>
 */
enum RocksDbLayout {
  KEY_VALUE(Layout.KEY_VALUE),
  VERSIONED(Layout.VERSIONED),
  WINDOWS(Layout.WINDOW),
  SESSIONS(Layout.SESSION),
  WINDOWS_BY_TIME(Layout.TIME_ORDERED_WINDOW),
  SESSIONS_BY_TIME(Layout.TIME_ORDERED_SESSION);

  private static final byte ENTRY = 0;
  private static final byte INDEX = 1;
  private static final int WINDOW_BYTES = Long.BYTES + Integer.BYTES;
  private static final int SESSION_BYTES = 2 * Long.BYTES;

  /** PackTree's for the same entries, given that they have no duplicates. */
  final Layout counterpart;

  RocksDbLayout(Layout counterpart) {
    this.counterpart = counterpart;
  }

  /** Each way in which Streams may fill the column families of such a store. */
  List<Map<Family, ValueFormat>> formatsByFamily() {
    return switch (this) {
      case KEY_VALUE, WINDOWS ->
          List.of(
              Map.of(
                  Family.DEFAULT, PLAIN,
                  Family.TIMESTAMPS, TIMESTAMPED,
                  Family.TIMESTAMPS_AND_HEADERS, HEADERS));
      case VERSIONED -> List.of(Map.of(Family.DEFAULT, TIMESTAMPED));
      case SESSIONS -> List.of(Map.of(Family.DEFAULT, PLAIN, Family.SESSION_HEADERS, HEADERS));
      case WINDOWS_BY_TIME ->
          List.of(Map.of(Family.DEFAULT, TIMESTAMPED, Family.WINDOW_HEADERS, HEADERS));
      // Kafka 4.3 and 4.4 strip the headers from these values, which a later version may mend.
      case SESSIONS_BY_TIME ->
          List.of(
              Map.of(Family.DEFAULT, PLAIN, Family.SESSION_HEADERS, PLAIN),
              Map.of(Family.DEFAULT, PLAIN, Family.SESSION_HEADERS, HEADERS));
    };
  }

  Fit fit(Segment segment, byte[] row, byte[] value, ValueFormat format) {
    if (isIndex(row)) {
      return fitInIndex(segment, row, value);
    }
    long envelopeBytes = counterpart.envelope(format).lengthIn(value, 0, value.length);
    // The length of the headers is a zigzag varint, where the lowest bit is the sign.
    if (envelopeBytes > value.length || (format == HEADERS && (value[0] & 1) != 0)) {
      return Fit.NO;
    }
    return switch (this) {
      case KEY_VALUE -> Fit.YES;
      case VERSIONED -> RocksDbVersions.fit(row, value);
      case WINDOWS -> fitAsWindow(segment, row);
      case SESSIONS -> fitAsSession(segment, row, row.length - SESSION_BYTES);
      case WINDOWS_BY_TIME -> fitAsWindowByTime(segment, row, value, (int) envelopeBytes);
      case SESSIONS_BY_TIME -> fitAsSessionByTime(segment, row);
    };
  }

  private Fit fitInIndex(Segment segment, byte[] row, byte[] value) {
    // An upgrade gives an empty list of headers to any value that it reads.
    if (value.length > 1 || (value.length == 1 && value[0] != 0)) {
      return Fit.NO;
    }
    Fit fit =
        this == WINDOWS_BY_TIME
            ? fitAsWindow(segment, row)
            : fitAsSession(segment, row, row.length - SESSION_BYTES);
    return fit == Fit.YES ? Fit.TELLING : fit;
  }

  private static Fit fitAsWindow(Segment segment, byte[] row) {
    return row.length < WINDOW_BYTES || sequenceNumber(row) < 0
        ? Fit.NO
        : segment.fit(longAt(row, row.length - WINDOW_BYTES));
  }

  private static Fit fitAsSession(Segment segment, byte[] row, int timesAt) {
    if (timesAt < 0) {
      return Fit.NO;
    }
    long endMs = longAt(row, timesAt);
    long startMs = longAt(row, timesAt + Long.BYTES);
    return startMs < 0 || startMs > endMs ? Fit.NO : segment.fit(endMs);
  }

  /** Only the DSL makes these stores, and it stamps an aggregate with a time in its window. */
  private static Fit fitAsWindowByTime(Segment segment, byte[] row, byte[] value, int aggregateAt) {
    if (row.length <= WINDOW_BYTES || row[0] != ENTRY || sequenceNumber(row) < 0) {
      return Fit.NO;
    }
    long startMs = longAt(row, 1);
    Fit ofTheStart = segment.fit(startMs);
    if (ofTheStart != Fit.YES) {
      return ofTheStart;
    }
    boolean hasUsualKey = sequenceNumber(row) == 0 && !isCutFromNumbers(row, 1 + Long.BYTES);
    boolean isStamped =
        aggregateAt < value.length
            && Segment.isSoonAfter(startMs, longAt(value, aggregateAt - Long.BYTES));
    if (hasUsualKey) {
      return isStamped ? Fit.TELLING : Fit.YES;
    }
    return isStamped ? Fit.YES : Fit.ODD;
  }

  private static Fit fitAsSessionByTime(Segment segment, byte[] row) {
    if (row.length <= SESSION_BYTES || row[0] != ENTRY) {
      return Fit.NO;
    }
    return fitAsSession(segment, row, 1)
        .and(isCutFromNumbers(row, 1 + SESSION_BYTES) ? Fit.ODD : Fit.YES);
  }

  /** A key that is a small Integer or Long starts with 0 too, and then all is off by one byte. */
  private static boolean isCutFromNumbers(byte[] row, int keyAt) {
    return row.length % Integer.BYTES == 0 && row[keyAt] == 0;
  }

  boolean isIndex(byte[] row) {
    return (this == WINDOWS_BY_TIME || this == SESSIONS_BY_TIME)
        && row.length > 0
        && row[0] == INDEX;
  }

  /** Whether a row that fits starts so early that any count would pass for its timestamp. */
  boolean isEarlyWindow(byte[] row) {
    return this == WINDOWS_BY_TIME && !isIndex(row) && Segment.isSoonAfter(0, longAt(row, 1));
  }

  /** Whether a row that fits is from a store that keeps duplicates. */
  boolean isDuplicate(byte[] row) {
    return (this == WINDOWS || this == WINDOWS_BY_TIME) && sequenceNumber(row) != 0;
  }

  /** That of a row that fits. Null for a row of an index, which the store makes anew. */
  byte @Nullable [] changelogKey(byte[] row) {
    if (isIndex(row)) {
      return null;
    }
    return switch (this) {
      case KEY_VALUE, VERSIONED, WINDOWS, SESSIONS -> row;
      case WINDOWS_BY_TIME -> moveTimesBehindKey(row, Long.BYTES, Integer.BYTES);
      case SESSIONS_BY_TIME -> moveTimesBehindKey(row, SESSION_BYTES, 0);
    };
  }

  /** From "0, times, key, tail" to "key, times, tail". */
  private static byte[] moveTimesBehindKey(byte[] row, int timeBytes, int tailBytes) {
    return ByteBuffer.allocate(row.length - 1)
        .put(row, 1 + timeBytes, row.length - 1 - timeBytes - tailBytes)
        .put(row, 1, timeBytes)
        .put(row, row.length - tailBytes, tailBytes)
        .array();
  }

  private static int sequenceNumber(byte[] row) {
    return ByteBuffer.wrap(row).getInt(row.length - Integer.BYTES);
  }

  private static long longAt(byte[] bytes, int at) {
    return ByteBuffer.wrap(bytes).getLong(at);
  }
}
