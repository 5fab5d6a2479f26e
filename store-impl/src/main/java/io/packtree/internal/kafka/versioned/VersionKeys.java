package io.packtree.internal.kafka.versioned;

import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.bytes.ByteWriter;
import io.packtree.internal.engine.database.Cursor;
import io.packtree.internal.engine.database.Snapshot;
import io.packtree.internal.engine.entry.KeyRange;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * The tree's keys in a versioned store.
 *
 * <pre>
 * latest version   0, key
 * history          1, varint length of a segment, i64 segment, key
 * </pre>
 *
 * With the segment first, expiry is one range. With its length before that, the history can be
 * copied to segments of another length while the old ones stay whole.
 */
public final class VersionKeys {
  private static final byte[] LATEST = {0};
  private static final byte[] HISTORY = {1};

  private final long segmentMs;
  private final byte[] prefix;

  public VersionKeys(long segmentMs) {
    this.segmentMs = segmentMs;
    this.prefix = new ByteWriter().u8(HISTORY[0]).varint(segmentMs).toArray();
  }

  /**
   * The lengths are those of Kafka's store, since they decide which expired versions a query still
   * finds.
   */
  static VersionKeys forRetention(long retentionMs) {
    if (retentionMs <= 60_000) {
      return new VersionKeys(Math.max(retentionMs / 3, 2_000));
    }
    if (retentionMs <= 300_000) {
      return new VersionKeys(Math.max(retentionMs / 5, 20_000));
    }
    return new VersionKeys(
        retentionMs <= 3_600_000
            ? Math.max(retentionMs / 12, 60_000)
            : Math.max(retentionMs / 24, 300_000));
  }

  long segmentMs() {
    return segmentMs;
  }

  long segmentOf(long timeMs) {
    return Math.max(0, timeMs) / segmentMs;
  }

  static byte[] unusedRow() {
    return new byte[0];
  }

  static byte[] latestRow(byte[] key) {
    return join(LATEST, 0, key);
  }

  byte[] historyRow(long segment, byte[] key) {
    byte[] row = join(prefix, Long.BYTES, key);
    ByteArrays.putNumber(row, prefix.length, Long.BYTES, segment);
    return row;
  }

  private static byte[] join(byte[] start, int gap, byte[] key) {
    byte[] row = Arrays.copyOf(start, start.length + gap + key.length);
    System.arraycopy(key, 0, row, start.length + gap, key.length);
    return row;
  }

  History history(long segment, byte[] value) {
    return new History(segment * segmentMs, value);
  }

  KeyRange allHistory() {
    return KeyRange.startingWith(prefix);
  }

  KeyRange historyBefore(long segment) {
    return new KeyRange(prefix, historyRow(segment, new byte[0]));
  }

  /** Where segments of any other length lie. */
  List<KeyRange> otherHistory() {
    return List.of(new KeyRange(HISTORY, prefix), new KeyRange(allHistory().high(), null));
  }

  NavigableSet<Long> segmentsIn(Snapshot snapshot) {
    NavigableSet<Long> segments = new TreeSet<>();
    for (long next = 0; ; next = segments.last() + 1) {
      Cursor probe =
          snapshot.cursor(new KeyRange(historyRow(next, new byte[0]), allHistory().high()), true);
      if (!probe.next() || !segments.add(segmentOfRow(probe.key()))) {
        return segments;
      }
    }
  }

  private long segmentOfRow(byte[] row) {
    return ByteArrays.number(row, prefix.length, Long.BYTES);
  }

  /** Takes a user's key and the versions in one of its rows, newest first. */
  public interface Visitor {
    boolean visit(byte[] key, List<Span> spans);
  }

  /**
   * Shows the latest versions, and then the history by segment and key, until the visitor says no.
   */
  public void scanAll(Snapshot snapshot, Visitor visitor) {
    Cursor latest = snapshot.cursor(KeyRange.startingWith(LATEST), true);
    while (latest.next()) {
      if (!visitor.visit(
          Arrays.copyOfRange(latest.key(), LATEST.length, latest.key().length),
          List.of(Span.ofLatest(latest.value())))) {
        return;
      }
    }
    scanHistory(snapshot, visitor);
  }

  /** Shows the versions of one key, newest first, until the visitor says no. */
  public void scanKey(Snapshot snapshot, byte[] key, Visitor visitor) {
    byte[] latest = snapshot.get(latestRow(key));
    if (latest != null && !visitor.visit(key, List.of(Span.ofLatest(latest)))) {
      return;
    }
    for (long segment : segmentsIn(snapshot).descendingSet()) {
      byte[] row = snapshot.get(historyRow(segment, key));
      if (row != null && !visitor.visit(key, history(segment, row).spans())) {
        return;
      }
    }
  }

  void scanHistory(Snapshot snapshot, Visitor visitor) {
    for (Cursor rows = snapshot.cursor(allHistory(), true); rows.next(); ) {
      byte[] key = Arrays.copyOfRange(rows.key(), prefix.length + Long.BYTES, rows.key().length);
      if (!visitor.visit(key, history(segmentOfRow(rows.key()), rows.value()).spans())) {
        return;
      }
    }
  }
}
