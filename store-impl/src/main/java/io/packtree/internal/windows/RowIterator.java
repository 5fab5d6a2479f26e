package io.packtree.internal.windows;

import io.packtree.internal.database.Snapshot;
import io.packtree.internal.store.SnapshotIterator;
import java.util.function.BiFunction;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.WindowStoreIterator;
import org.jspecify.annotations.Nullable;

/**
 * A scan as one of Kafka's window or session iterators. Unlike those of key-value stores, these
 * take their snapshot when they are first read, and just end when their store is closed.
 */
class RowIterator<K> implements KeyValueIterator<K, byte[]> {
  static final class Times extends RowIterator<Long> implements WindowStoreIterator<byte[]> {
    Times(Scan scan) {
      super(scan, SegmentKeys::timeMs);
    }
  }

  private final Scan scan;
  private final BiFunction<SegmentKeys, byte[], K> keyOf;
  private @Nullable SnapshotIterator<K> started;
  private boolean closed;

  RowIterator(Scan scan, BiFunction<SegmentKeys, byte[], K> keyOf) {
    this.scan = scan;
    this.keyOf = keyOf;
  }

  /** Takes the snapshot, unless that has happened. */
  final SnapshotIterator<K> start() {
    if (started != null) {
      return started;
    }
    if (closed) {
      throw new InvalidStateStoreException(
          "The iterator is closed (store " + scan.store().name() + ")");
    }
    try {
      // The snapshot and its stream time have to be of one moment.
      started = scan.view().database().atomically(this::open);
      return started;
    } catch (RuntimeException e) {
      throw scan.store().failure(e);
    }
  }

  private SnapshotIterator<K> open() {
    Snapshot snapshot = scan.view().snapshot();
    Rows rows = scan.rowsOf(snapshot);
    return new SnapshotIterator<>(scan.store().name(), snapshot) {
      @Override
      protected @Nullable KeyValue<K, byte[]> fetch() {
        KeyValue<byte[], byte[]> row = rows.next();
        return row == null
            ? null
            : new KeyValue<>(keyOf.apply(scan.store().keys(), row.key), row.value);
      }
    };
  }

  @Override
  public final boolean hasNext() {
    try {
      return start().hasNext();
    } catch (InvalidStateStoreException e) {
      if (scan.store().isOpen()) {
        throw e;
      }
      return false;
    }
  }

  @Override
  public final KeyValue<K, byte[]> next() {
    return start().next();
  }

  @Override
  public final K peekNextKey() {
    return start().peekNextKey();
  }

  @Override
  public final void close() {
    closed = true;
    if (started != null) {
      started.close();
    }
  }
}
