package io.packtree.internal.windows;

import io.packtree.internal.database.Cursor;
import io.packtree.internal.database.Database;
import io.packtree.internal.database.EntryLimits;
import io.packtree.internal.database.Snapshot;
import io.packtree.internal.leaf.ByteArrays;
import io.packtree.internal.state.OpenStore;
import io.packtree.internal.state.ReadView;
import io.packtree.internal.state.StoreSpec;
import io.packtree.internal.store.AbstractStore;
import java.util.Arrays;
import java.util.Collection;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.query.FailureReason;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryResult;
import org.jspecify.annotations.Nullable;

/** What window and session stores share: entries by key and time, which expire by the segment. */
abstract class SegmentedStore extends AbstractStore {
  private final Retention retention;
  private final SegmentKeys keys;
  private final @Nullable TimeIndex index;

  private LateRecords lateRecords;

  /** Nothing is left of the segments before this one. */
  private long firstSegment;

  SegmentedStore(StoreSpec spec, Retention retention, boolean hasTiebreak, boolean indexed) {
    super(spec);
    this.retention = retention;
    this.keys = new SegmentKeys(retention.segmentMs(), hasTiebreak);
    this.index = indexed ? new TimeIndex(keys) : null;
    this.lateRecords = new LateRecords(spec.name(), null);
  }

  static byte[] bytesOf(Bytes key) {
    return Objects.requireNonNull(key, "key cannot be null").get();
  }

  /** The length of what follows the key in a changelog record. It starts with the time. */
  abstract int changelogSuffixBytes();

  abstract long tiebreakOf(byte[] changelogKey);

  /** Reads hide what is older, even if its segment is still there. */
  abstract long earliestVisibleMs(long streamTimeMs);

  /** The result of an IQv2 query, or null for a query of an unknown type. */
  abstract @Nullable RowIterator<?> answer(Query<?> query, IsolationLevel level);

  /** Implements Kafka's {@link WithRetentionPeriod} in the subclasses that declare it. */
  public final long retentionPeriod() {
    return retention.periodMs();
  }

  final SegmentKeys keys() {
    return keys;
  }

  final @Nullable TimeIndex index() {
    return index;
  }

  @Override
  public void init(StateStoreContext context, StateStore root) {
    super.init(context, root);
    try {
      firstSegment = 0;
      lateRecords = LateRecords.of(name(), context);
      if (opened().segmentMs() != keys.segmentMs()) {
        resegment(opened());
      }
    } catch (RuntimeException e) {
      close();
      throw failure(e);
    }
  }

  /**
   * Follows a change of retention. The old segments cannot stay, because the record cache orders
   * its entries by the new ones. No step loses an entry, so one that is cut short is just run
   * again.
   */
  private void resegment(OpenStore store) {
    Database database = store.database();
    store.setSegmentMs(0);
    try (Snapshot snapshot = database.snapshot()) {
      Cursor old = snapshot.cursor(TimeIndex.SEGMENTS, true);
      while (old.next()) {
        byte[] row = old.key();
        byte[] moved = keys.encode(keys.key(row), keys.timeMs(row), keys.tiebreak(row));
        if (!Arrays.equals(moved, row)) {
          database.restore(
              sink -> {
                sink.accept(moved, old.value());
                sink.accept(row, null);
              });
        }
      }
    }
    store.setSegmentMs(keys.segmentMs());
    if (database.hasUncommittedWrites()) {
      store.recommit();
    }
  }

  /** A null value deletes. A record for an expired segment is dropped and reported. */
  final void write(byte[] key, long timeMs, long tiebreak, byte @Nullable [] value) {
    if (!writeIfLive(key, timeMs, tiebreak, value)) {
      lateRecords.report(timeMs, opened().streamTimeMs());
    }
  }

  final boolean writeIfLive(byte[] key, long timeMs, long tiebreak, byte @Nullable [] value) {
    OpenStore store = opened();
    if (retention.isInExpiredSegment(timeMs, store.streamTimeMs())) {
      return false;
    }
    byte[] row = keys.encode(key, timeMs, tiebreak);
    byte[] indexEntry = indexEntry(key, timeMs, tiebreak);
    // A write that is refused must not move stream time.
    EntryLimits.check(
        indexEntry != null && indexEntry.length > row.length ? indexEntry : row, value);
    try {
      if (timeMs > store.streamTimeMs()) {
        store.setStreamTimeMs(timeMs);
      }
      store.database().put(row, value);
      store.countUncommitted(row, value);
      if (indexEntry != null) {
        store.database().put(indexEntry, value == null ? null : TimeIndex.NO_VALUE);
      }
      dropExpiredSegments(store);
      return true;
    } catch (RuntimeException e) {
      throw failure(e);
    }
  }

  /** No scan reaches a negative time. */
  private byte @Nullable [] indexEntry(byte[] key, long timeMs, long tiebreak) {
    return index == null || timeMs < 0 ? null : index.entryFor(key, timeMs, tiebreak);
  }

  private void dropExpiredSegments(OpenStore store) {
    long firstLive = retention.firstLiveSegment(store.streamTimeMs());
    if (firstLive > firstSegment) {
      store.database().deleteRange(SegmentKeys.before(firstLive));
      if (index != null) {
        store.database().deleteRange(TimeIndex.between(0, firstLive * keys.segmentMs() - 1));
      }
      firstSegment = firstLive;
    }
  }

  @Override
  protected void restore(OpenStore store, Collection<KeyValue<byte[], byte[]>> records) {
    long latestMs = store.streamTimeMs();
    for (KeyValue<byte[], byte[]> record : records) {
      latestMs = Math.max(latestMs, timeOf(record.key));
    }
    store.setRestoredTimeMs(latestMs);
    dropExpiredSegments(store);
    store
        .database()
        .restore(sink -> records.forEach(record -> stage(record, store.streamTimeMs(), sink)));
  }

  private void stage(
      KeyValue<byte[], byte[]> record,
      long streamTimeMs,
      BiConsumer<byte[], byte @Nullable []> sink) {
    long timeMs = timeOf(record.key);
    if (retention.isInExpiredSegment(timeMs, streamTimeMs)) {
      return;
    }
    byte[] key = Arrays.copyOf(record.key, record.key.length - changelogSuffixBytes());
    long tiebreak = tiebreakOf(record.key);
    sink.accept(keys.encode(key, timeMs, tiebreak), record.value);
    byte[] indexEntry = indexEntry(key, timeMs, tiebreak);
    if (indexEntry != null) {
      sink.accept(indexEntry, record.value == null ? null : TimeIndex.NO_VALUE);
    }
  }

  private long timeOf(byte[] changelogKey) {
    int at = changelogKey.length - changelogSuffixBytes();
    if (at < 0) {
      throw new ProcessorStateException(
          ("The changelog of store %s has a key of %d bytes, too short to hold a window. If another"
                  + " kind of store had this name, rename the store or reset the application.")
              .formatted(name(), changelogKey.length));
    }
    return ByteArrays.number(changelogKey, at, Long.BYTES);
  }

  @Override
  protected final @Nullable Supplier<QueryResult<?>> beginQuery(Query<?> query, ReadView view) {
    try {
      RowIterator<?> result =
          answer(
              query,
              view.committedOnly()
                  ? IsolationLevel.READ_COMMITTED
                  : IsolationLevel.READ_UNCOMMITTED);
      if (result == null) {
        return null;
      }
      result.start();
      return () -> QueryResult.forResult(result);
    } catch (ProcessorStateException e) {
      return () -> QueryResult.forFailure(FailureReason.STORE_EXCEPTION, e.getMessage());
    }
  }
}
