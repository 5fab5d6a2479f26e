package io.packtree.internal.kafka.versioned;

import io.packtree.internal.engine.database.Database;
import io.packtree.internal.engine.database.Snapshot;
import io.packtree.internal.kafka.clock.StreamTime;
import io.packtree.internal.kafka.open.OpenStore;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A versioned store's rows and segments, while it is open. The database's lock guards them. */
final class OpenVersions {
  final OpenStore store;
  private final Database database;
  private final long retentionMs;
  private final VersionKeys keys;
  private final Versions live;

  OpenVersions(OpenStore store, long retentionMs) {
    this.store = store;
    this.database = store.database();
    this.retentionMs = retentionMs;
    this.keys = VersionKeys.forRetention(retentionMs);
    NavigableSet<Long> segments = new TreeSet<>();
    this.live = new Versions(keys, database::get, segments);
    if (store.segmentMs() != 0) {
      VersionKeys stored = new VersionKeys(store.segmentMs());
      dropUnfinishedCopy(stored);
      if (stored.segmentMs() != keys.segmentMs()) {
        resegment(stored);
      }
    }
    store.setSegmentMs(keys.segmentMs());
    try (Snapshot snapshot = database.snapshot()) {
      segments.addAll(keys.segmentsIn(snapshot));
    }
  }

  private void dropUnfinishedCopy(VersionKeys stored) {
    try (Snapshot snapshot = database.snapshot()) {
      stored.otherHistory().stream()
          .filter(range -> snapshot.cursor(range, true).next())
          .forEach(database::deleteRange);
    }
  }

  /** Follows a change of retention. The old segments count until the new ones are whole. */
  private void resegment(VersionKeys old) {
    try (Snapshot snapshot = database.snapshot()) {
      old.scanHistory(
          snapshot,
          (key, spans) -> {
            adopt(key, spans);
            return true;
          });
    }
    store.setSegmentMs(keys.segmentMs());
    keys.otherHistory().forEach(database::deleteRange);
    store.recommit();
  }

  /** The reads see one moment, of stream time too. */
  <T extends @Nullable Object> T read(boolean committedOnly, Function<Versions, T> reads) {
    return database.atomically(() -> committedOnly ? readCommitted(reads) : reads.apply(live));
  }

  private <T extends @Nullable Object> T readCommitted(Function<Versions, T> reads) {
    try (Snapshot snapshot = database.committedSnapshot()) {
      return reads.apply(new Versions(keys, snapshot::get, keys.segmentsIn(snapshot)));
    }
  }

  /**
   * Whether a time is within the history's retention, which is also the grace period of a write.
   */
  boolean reaches(long timeMs, long streamTimeMs) {
    return timeMs >= streamTimeMs - retentionMs;
  }

  /** Returns when the next version starts. The time must be {@linkplain #reaches within reach}. */
  long put(byte[] key, byte @Nullable [] value, long timeMs) {
    return write(
        key,
        value,
        timeMs,
        (row, bytes) -> {
          database.put(row, bytes);
          store.countUncommitted(row, bytes);
        });
  }

  /** Streams also logs the puts that came too late, so they are turned down once more. */
  void restore(byte[] key, byte @Nullable [] value, long timeMs) {
    if (reaches(timeMs, store.streamTime().nowMs())) {
      write(key, value, timeMs, this::restoreRow);
      store.streamTime().markCommitted();
    }
  }

  private void restoreRow(byte[] row, byte @Nullable [] value) {
    database.restore(sink -> sink.accept(row, value));
  }

  private long write(
      byte[] key,
      byte @Nullable [] value,
      long timeMs,
      BiConsumer<byte[], byte @Nullable []> tree) {
    return database.atomically(
        () -> {
          VersionWriter writer = new VersionWriter(live, key);
          long nextMs = writer.put(value, timeMs);
          writer.applyTo(tree);
          StreamTime time = store.streamTime();
          time.advanceTo(timeMs);
          dropSegmentsBefore(keys.segmentOf(time.nowMs() - retentionMs));
          return nextMs;
        });
  }

  private void dropSegmentsBefore(long firstLive) {
    if (!live.segments().isEmpty() && live.segments().first() < firstLive) {
      database.deleteRange(keys.historyBefore(firstLive));
      live.segments().headSet(firstLive).clear();
    }
  }

  /** Takes the versions of one row of earlier state. Stream time stays unset. */
  void adopt(byte[] key, List<Span> spans) {
    VersionWriter writer = new VersionWriter(live, key);
    writer.adopt(spans);
    writer.applyTo(this::restoreRow);
    spans.forEach(span -> store.streamTime().noteEntry(Math.max(span.fromMs(), span.toMs())));
  }
}
