package io.packtree.internal.kafka.versioned;

import static org.apache.kafka.streams.state.VersionedKeyValueStore.PUT_RETURN_CODE_NOT_PUT;

import io.packtree.internal.engine.aggregate.Instants;
import io.packtree.internal.kafka.open.OpenStore;
import io.packtree.internal.kafka.open.ReadView;
import io.packtree.internal.kafka.spec.StoreSpec;
import io.packtree.internal.kafka.store.AbstractStore;
import io.packtree.internal.kafka.store.LateRecords;
import io.packtree.internal.kafka.takeover.RocksDbVersions;
import java.io.IOException;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.processor.StateRestoreCallback;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.internals.RecordBatchingStateRestoreCallback;
import org.apache.kafka.streams.query.MultiVersionedKeyQuery;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.query.ResultOrder;
import org.apache.kafka.streams.query.VersionedKeyQuery;
import org.apache.kafka.streams.state.VersionedBytesStore;
import org.jspecify.annotations.Nullable;

/**
 * The versioned store. Its changelog is Kafka's: plain keys and values, with the records'
 * timestamps.
 */
final class PackTreeVersionedStore extends AbstractStore implements UnsupportedCalls {
  private final long retentionMs;
  private LateRecords lateRecords;
  private volatile @Nullable OpenVersions versions;

  /**
   * Stream time when it was last open. A task that Streams revives goes on rejecting the same
   * records, as on RocksDB. A restore ignores it, or it would skip most of the changelog.
   */
  private volatile long earlierTimeMs = -1;

  PackTreeVersionedStore(StoreSpec spec, long retentionMs) {
    super(spec);
    this.retentionMs = retentionMs;
    this.lateRecords = new LateRecords(spec.name(), null);
  }

  @Override
  public void init(StateStoreContext context, StateStore root) {
    OpenVersions last = versions;
    earlierTimeMs = Math.max(earlierTimeMs, last == null ? -1 : last.store.streamTime().nowMs());
    lateRecords = LateRecords.of(name(), context);
    super.init(context, root);
  }

  private OpenVersions versionsOf(OpenStore store) {
    OpenVersions known = versions;
    if (known == null || !known.store.equals(store)) {
      throw new InvalidStateStoreException("Store " + name() + " is still opening");
    }
    return known;
  }

  /** Only within {@code init}, where a takeover has an opening of its own. */
  private OpenVersions open(OpenStore store) {
    OpenVersions known = versions;
    if (known == null || !known.store.equals(store)) {
      known = new OpenVersions(store, retentionMs);
      versions = known;
    }
    return known;
  }

  @Override
  public long put(Bytes key, byte @Nullable [] value, long timeMs) {
    byte[] keyBytes = bytesOf(key);
    OpenStore store = opened();
    try {
      OpenVersions open = versionsOf(store);
      long streamTimeMs = Math.max(earlierTimeMs, store.streamTime().nowMs());
      if (open.reaches(timeMs, streamTimeMs)) {
        return open.put(keyBytes, value, timeMs);
      }
      lateRecords.report(timeMs, streamTimeMs);
      // This changes no entry, but the position must show that the record has been dealt with.
      store.database().remove(VersionKeys.unusedRow());
      return PUT_RETURN_CODE_NOT_PUT;
    } catch (RuntimeException e) {
      throw failure(e);
    }
  }

  @Override
  public byte @Nullable [] delete(Bytes key, long timeMs) {
    byte[] old = get(key, timeMs);
    return put(key, null, timeMs) == PUT_RETURN_CODE_NOT_PUT ? null : old;
  }

  @Override
  public byte @Nullable [] get(Bytes key) {
    byte[] row = VersionKeys.latestRow(bytesOf(key));
    try {
      return opened().database().get(row);
    } catch (RuntimeException e) {
      throw failure(e);
    }
  }

  @Override
  public byte @Nullable [] get(Bytes key, long asOfMs) {
    return get(key, asOfMs, IsolationLevel.READ_UNCOMMITTED);
  }

  byte @Nullable [] get(Bytes key, long asOfMs, IsolationLevel level) {
    byte[] keyBytes = bytesOf(key);
    try {
      Span span = asOf(keyBytes, asOfMs, view(level));
      return span == null ? null : span.stamped();
    } catch (RuntimeException e) {
      throw failure(e);
    }
  }

  private @Nullable Span asOf(byte[] key, long timeMs, ReadView view) {
    OpenVersions open = versionsOf(view.store());
    return open.<@Nullable Span>read(
        view.committedOnly(), rows -> rows.asOf(key, timeMs, reaches(open, timeMs, view)));
  }

  private boolean reaches(OpenVersions open, long timeMs, ReadView view) {
    return open.reaches(timeMs, Math.max(earlierTimeMs, view.streamTimeMs()));
  }

  @Override
  public VersionedBytesStore readOnly(IsolationLevel level) {
    return new VersionedReader(this, level);
  }

  /** Only this internal kind of callback is given the timestamps of tombstones. */
  @Override
  protected StateRestoreCallback prepareToRestore(OpenStore store) {
    open(store);
    return (RecordBatchingStateRestoreCallback) this::restoreRecords;
  }

  private void restoreRecords(Collection<ConsumerRecord<byte[], byte[]>> records) {
    try {
      opened().beforeRestore();
      OpenVersions open = versionsOf(opened());
      records.forEach(record -> open.restore(record.key(), record.value(), record.timestamp()));
    } catch (IOException | RuntimeException e) {
      throw failure(e);
    }
  }

  /** Only a takeover comes this way, with RocksDB's rows as they are. */
  @Override
  protected void restore(OpenStore store, Collection<KeyValue<byte[], byte[]>> records) {
    OpenVersions open = open(store);
    records.forEach(
        row ->
            open.adopt(
                RocksDbVersions.key(row.key), RocksDbVersions.read(row.key, row.value, Span::new)));
  }

  @Override
  protected @Nullable Supplier<QueryResult<?>> beginQuery(Query<?> query, ReadView view) {
    if (query instanceof VersionedKeyQuery<?, ?> lookup && lookup.key() instanceof Bytes key) {
      Span span =
          asOf(key.get(), Instants.toMillis(lookup.asOfTimestamp().orElse(Instant.MAX)), view);
      return () -> QueryResult.forResult(span == null ? null : span.toRecord());
    }
    if (query instanceof MultiVersionedKeyQuery<?, ?> scan && scan.key() instanceof Bytes key) {
      long fromMs = Instants.toMillis(scan.fromTime().orElse(Instant.MIN));
      long toMs = Instants.toMillis(scan.toTime().orElse(Instant.MAX));
      OpenVersions open = versionsOf(view.store());
      List<Span> spans =
          open.read(
              view.committedOnly(),
              rows -> rows.between(key.get(), fromMs, toMs, reaches(open, toMs, view)));
      if (scan.resultOrder() == ResultOrder.ASCENDING) {
        Collections.reverse(spans);
      }
      return () -> QueryResult.forResult(new VersionIterator(spans.iterator()));
    }
    return null;
  }
}
