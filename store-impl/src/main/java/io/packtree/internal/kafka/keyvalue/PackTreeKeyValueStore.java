package io.packtree.internal.kafka.keyvalue;

import io.packtree.internal.engine.aggregate.Subject;
import io.packtree.internal.engine.database.EntryLimits;
import io.packtree.internal.engine.database.Snapshot;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.kafka.open.OpenStore;
import io.packtree.internal.kafka.open.ReadView;
import io.packtree.internal.kafka.spec.StoreSpec;
import io.packtree.internal.kafka.store.AbstractStore;
import java.util.Collection;
import java.util.List;
import java.util.function.Supplier;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.query.KeyQuery;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.query.RangeQuery;
import org.apache.kafka.streams.query.ResultOrder;
import org.apache.kafka.streams.state.HeadersBytesStore;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;
import org.apache.kafka.streams.state.TimestampedBytesStore;
import org.jspecify.annotations.Nullable;

/** The key-value store: Streams' keys and values go into the tree as they are. */
class PackTreeKeyValueStore extends AbstractStore implements KeyValueStore<Bytes, byte[]> {
  static final class Timestamped extends PackTreeKeyValueStore implements TimestampedBytesStore {
    Timestamped(StoreSpec spec) {
      super(spec);
    }
  }

  /** Loads only on Kafka Streams 4.3 and later. */
  static final class WithHeaders extends PackTreeKeyValueStore implements HeadersBytesStore {
    WithHeaders(StoreSpec spec) {
      super(spec);
    }
  }

  final KeyValueReader reader;

  PackTreeKeyValueStore(StoreSpec spec) {
    this(spec, 0);
  }

  /** See {@link KeyValueReader#ownBytes}. */
  PackTreeKeyValueStore(StoreSpec spec, int ownBytes) {
    super(spec);
    reader = new KeyValueReader(this, IsolationLevel.READ_UNCOMMITTED, ownBytes);
  }

  @Override
  public void put(Bytes key, byte @Nullable [] value) {
    byte[] keyBytes = bytesOf(key);
    OpenStore store = opened();
    try {
      store.database().put(keyBytes, value);
      store.countUncommitted(keyBytes, value);
    } catch (RuntimeException e) {
      throw failure(e);
    }
  }

  @Override
  public byte @Nullable [] putIfAbsent(Bytes key, byte @Nullable [] value) {
    byte[] present = get(key);
    if (present == null) {
      put(key, value);
    }
    return present;
  }

  /** If one entry is refused, none is written. */
  @Override
  public void putAll(List<KeyValue<Bytes, byte[]>> entries) {
    try {
      for (KeyValue<Bytes, byte[]> entry : entries) {
        int valueBytes = entry.value == null ? 0 : reader.ownBytes() + entry.value.length;
        EntryLimits.check(bytesOf(entry.key), valueBytes);
      }
    } catch (RuntimeException e) {
      throw failure(e);
    }
    entries.forEach(entry -> put(entry.key, entry.value));
  }

  @Override
  public byte @Nullable [] delete(Bytes key) {
    byte[] keyBytes = bytesOf(key);
    OpenStore store = opened();
    try {
      byte[] old = store.database().remove(keyBytes);
      store.countUncommitted(keyBytes, null);
      return old;
    } catch (RuntimeException e) {
      throw failure(e);
    }
  }

  @Override
  public byte @Nullable [] get(Bytes key) {
    byte[] keyBytes = bytesOf(key);
    try {
      return opened().database().get(keyBytes);
    } catch (RuntimeException e) {
      throw failure(e);
    }
  }

  @Override
  public KeyValueIterator<Bytes, byte[]> range(@Nullable Bytes from, @Nullable Bytes to) {
    return reader.range(from, to);
  }

  @Override
  public KeyValueIterator<Bytes, byte[]> reverseRange(@Nullable Bytes from, @Nullable Bytes to) {
    return reader.reverseRange(from, to);
  }

  @Override
  public KeyValueIterator<Bytes, byte[]> all() {
    return reader.all();
  }

  @Override
  public KeyValueIterator<Bytes, byte[]> reverseAll() {
    return reader.reverseAll();
  }

  @Override
  public <S extends Serializer<P>, P> KeyValueIterator<Bytes, byte[]> prefixScan(
      P prefix, S serializer) {
    return reader.prefixScan(prefix, serializer);
  }

  /** Exact. */
  @Override
  public long approximateNumEntries() {
    return reader.approximateNumEntries();
  }

  @Override
  public ReadOnlyKeyValueStore<Bytes, byte[]> readOnly(IsolationLevel level) {
    return reader.readOnly(level);
  }

  @Override
  protected void restore(OpenStore store, Collection<KeyValue<byte[], byte[]>> records) {
    store
        .database()
        .restore(sink -> records.forEach(record -> sink.accept(record.key, record.value)));
  }

  @Override
  protected @Nullable Supplier<QueryResult<?>> beginQuery(Query<?> query, ReadView view) {
    if (query instanceof KeyQuery<?, ?> lookup && lookup.getKey() instanceof Bytes key) {
      byte[] value = reader.asGiven(view.get(key.get()));
      return () -> QueryResult.forResult(value);
    }
    if (query instanceof RangeQuery<?, ?> scan) {
      KeyRange range =
          reader.between(
              (Bytes) scan.getLowerBound().orElse(null), (Bytes) scan.getUpperBound().orElse(null));
      Snapshot snapshot = view.snapshot();
      return () ->
          QueryResult.forResult(
              reader.scan(snapshot, range, scan.resultOrder() != ResultOrder.DESCENDING));
    }

    return null;
  }

  @Override
  protected Subject subjectOf(ReadView view) {
    return new Subject(view.snapshot(), envelope(), null);
  }
}
