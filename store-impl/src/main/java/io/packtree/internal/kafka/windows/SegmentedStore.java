package io.packtree.internal.kafka.windows;

import io.packtree.internal.engine.aggregate.Subject;
import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.database.Database;
import io.packtree.internal.engine.database.EntryLimits;
import io.packtree.internal.kafka.clock.StreamTime;
import io.packtree.internal.kafka.open.OpenStore;
import io.packtree.internal.kafka.open.ReadView;
import io.packtree.internal.kafka.spec.StoreSpec;
import io.packtree.internal.kafka.store.AbstractStore;
import io.packtree.internal.kafka.store.LateRecords;
import java.util.Arrays;
import java.util.Collection;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.query.FailureReason;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.state.SessionStore;
import org.jspecify.annotations.Nullable;

/** What window and session stores share: entries by key and time, which expire by the segment. */
abstract class SegmentedStore extends AbstractStore {
  private final Retention retention;
  private final SegmentKeys keys;
  private final @Nullable TimeIndex index;

  private LateRecords lateRecords;
  private @Nullable StreamTime timeOfLastOpening;
  private boolean isOpening;
  private boolean isUnderRecordCache;

  /** Nothing is left of the segments before this one. */
  private long firstSegment;

  // Only the thread that wrote these acts on them, so they need no lock.
  private @Nullable Thread evictingThread;
  private long evictions;

  SegmentedStore(StoreSpec spec, Retention retention, boolean hasTiebreak, boolean indexed) {
    super(spec);
    this.retention = retention;
    this.keys = new SegmentKeys(retention.segmentMs(), hasTiebreak);
    this.index = indexed ? new TimeIndex(keys) : null;
    this.lateRecords = new LateRecords(spec.name(), null);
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

  final boolean isUnderRecordCache() {
    return isUnderRecordCache;
  }

  /** How many entries the record cache has handed down. */
  final long evictions() {
    return evictions;
  }

  /** Whether the calling thread has made the record cache hand down more than that many. */
  final boolean hasEvictedSince(long evictionsSeen) {
    return evictions != evictionsSeen && Thread.currentThread().equals(evictingThread);
  }

  @Override
  public final void init(StateStoreContext context, StateStore root) {
    firstSegment = 0;
    isUnderRecordCache = RecordCache.isAmongWrappers(root);
    lateRecords = LateRecords.of(name(), context);
    isOpening = true;
    try {
      super.init(context, root);
    } finally {
      isOpening = false;
    }
  }

  @Override
  protected final void finishOpening(OpenStore store) {
    followRetention(store);
    resumeStreamTime(store);
  }

  /**
   * Streams revives a task with the same stores and processors, and those keep their stream time. A
   * store that forgot its own would show them sessions and join partners that have expired.
   */
  private void resumeStreamTime(OpenStore store) {
    StreamTime time = store.streamTime();
    if (timeOfLastOpening != null) {
      time.advanceTo(timeOfLastOpening.nowMs());
      time.markCommitted();
      dropExpiredSegments(store);
    }
    timeOfLastOpening = time;
  }

  /** Must come before any use. Streams runs a global store's processor before init returns. */
  private void followRetention(OpenStore store) {
    if (isOpening && store.segmentMs() != keys.segmentMs()) {
      Resegmenting.run(store, keys);
    }
  }

  final ReadView readView(IsolationLevel level) {
    ReadView view = view(level);
    followRetention(view.store());
    return view;
  }

  /** A null value deletes. A record for an expired segment is dropped and reported. */
  final void write(byte[] key, long timeMs, long tiebreak, byte @Nullable [] value) {
    OpenStore store = opened();
    long streamTimeMs = store.streamTime().nowMs();
    if (retention.isInExpiredSegment(timeMs, streamTimeMs)) {
      lateRecords.report(timeMs, streamTimeMs);
      return;
    }
    try {
      apply(store, key, timeMs, tiebreak, value);
      dropExpiredSegments(store);
    } catch (RuntimeException e) {
      throw failure(e);
    }
  }

  /** As on RocksDB, a removal is never late, and it moves stream time but drops no segment. */
  final void remove(byte[] key, long timeMs, long tiebreak) {
    try {
      apply(opened(), key, timeMs, tiebreak, null);
    } catch (RuntimeException e) {
      throw failure(e);
    }
  }

  private void apply(
      OpenStore store, byte[] key, long timeMs, long tiebreak, byte @Nullable [] value) {
    followRetention(store);
    byte[] row = keys.encode(key, timeMs, tiebreak);
    byte[] indexEntry = indexEntry(key, timeMs, tiebreak);
    // A write that is refused must not move stream time.
    EntryLimits.check(
        indexEntry != null && indexEntry.length > row.length ? indexEntry : row, value);
    store.streamTime().advanceTo(timeMs);
    if (indexEntry == null) {
      store.database().put(row, value);
    } else {
      putWithIndexEntry(store.database(), row, indexEntry, value);
    }
    store.countUncommitted(row, value);
    if (isUnderRecordCache) {
      evictingThread = Thread.currentThread();
      evictions++;
    }
  }

  /** No reader, and no commit in the background, may come between the two. */
  private static void putWithIndexEntry(
      Database database, byte[] row, byte[] indexEntry, byte @Nullable [] value) {
    database.atomically(
        () -> {
          database.put(row, value);
          database.put(indexEntry, value == null ? null : TimeIndex.NO_VALUE);
          return true;
        });
  }

  /** No scan reaches a negative time. */
  private byte @Nullable [] indexEntry(byte[] key, long timeMs, long tiebreak) {
    return index == null || timeMs < 0 ? null : index.entryFor(key, timeMs, tiebreak);
  }

  private void dropExpiredSegments(OpenStore store) {
    long firstLive = retention.firstLiveSegment(store.streamTime().nowMs());
    if (firstLive > firstSegment) {
      // A commit in the background may come between the two. It must not leave windows that only
      // the index has lost, so the index goes last: a scan ignores an entry without its window.
      store.database().deleteRange(SegmentKeys.before(firstLive));
      if (index != null) {
        store.database().deleteRange(TimeIndex.between(0, firstLive * keys.segmentMs() - 1));
      }
      firstSegment = firstLive;
    }
  }

  /**
   * Records that come while the store opens are no changelog but an earlier run's state, such as
   * RocksDB's. They leave stream time unset, so all of them are kept, as after any restart.
   */
  @Override
  protected final void restore(OpenStore store, Collection<KeyValue<byte[], byte[]>> records) {
    followRetention(store);
    long latestMs = -1;
    for (KeyValue<byte[], byte[]> record : records) {
      latestMs = Math.max(latestMs, timeOf(record.key));
    }
    StreamTime time = store.streamTime();
    if (isOpening) {
      time.noteEntry(latestMs);
    } else {
      time.advanceTo(latestMs);
      time.markCommitted();
      dropExpiredSegments(store);
    }
    store.database().restore(sink -> records.forEach(record -> stage(record, time.nowMs(), sink)));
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
      result.fixToThisMoment();
      return () -> QueryResult.forResult(result);
    } catch (ProcessorStateException e) {
      return () -> QueryResult.forFailure(FailureReason.STORE_EXCEPTION, e.getMessage());
    }
  }

  @Override
  protected final Subject subjectOf(ReadView view) {
    followRetention(view.store());
    boolean hasSessions = this instanceof SessionStore;

    long earliestMs = Math.max(0, earliestVisibleMs(view.streamTimeMs()));
    return new Subject(
        view.snapshot(), envelope(), new SegmentTimeline(keys, hasSessions, earliestMs));
  }
}
