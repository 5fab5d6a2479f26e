package io.packtree.internal.kafka.windows;

import java.util.NoSuchElementException;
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
  private @Nullable SegmentWalk walk;
  private @Nullable KeyValue<K, byte[]> upcoming;
  private boolean closed;

  RowIterator(Scan scan, BiFunction<SegmentKeys, byte[], K> keyOf) {
    this.scan = scan;
    this.keyOf = keyOf;
  }

  /** Takes the snapshot now, and keeps it to the end. */
  final void fixToThisMoment() {
    try {
      start(false);
    } catch (RuntimeException e) {
      throw scan.store().failure(e);
    }
  }

  private SegmentWalk start(boolean followsEvictions) {
    walk = scan.view().database().atomically(() -> new SegmentWalk(scan, followsEvictions));
    return walk;
  }

  private @Nullable KeyValue<K, byte[]> peek() {
    if (closed) {
      throw new InvalidStateStoreException(
          "The iterator is closed (store " + scan.store().name() + ")");
    }
    try {
      SegmentWalk rows = walk != null ? walk : start(!scan.view().committedOnly());
      rows.checkOpen();
      KeyValue<byte[], byte[]> row = upcoming == null ? rows.next() : null;
      if (row != null) {
        upcoming = new KeyValue<>(keyOf.apply(scan.store().keys(), row.key), row.value);
      }
      return upcoming;
    } catch (RuntimeException e) {
      throw scan.store().failure(e);
    }
  }

  private KeyValue<K, byte[]> peekOrThrow() {
    KeyValue<K, byte[]> entry = peek();
    if (entry == null) {
      throw new NoSuchElementException();
    }
    return entry;
  }

  @Override
  public final boolean hasNext() {
    try {
      return peek() != null;
    } catch (InvalidStateStoreException e) {
      if (scan.store().isOpen()) {
        throw e;
      }
      return false;
    }
  }

  @Override
  public final KeyValue<K, byte[]> next() {
    KeyValue<K, byte[]> entry = peekOrThrow();
    upcoming = null;
    return entry;
  }

  @Override
  public final K peekNextKey() {
    return peekOrThrow().key;
  }

  @Override
  public final void close() {
    closed = true;
    if (walk != null) {
      walk.close();
    }
  }
}
