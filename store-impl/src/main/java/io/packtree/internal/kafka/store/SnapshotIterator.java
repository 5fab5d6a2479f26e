package io.packtree.internal.kafka.store;

import io.packtree.internal.engine.database.Snapshot;
import java.util.NoSuchElementException;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.jspecify.annotations.Nullable;

/** Kafka's iterator contract over a snapshot, which it owns. Subclasses find the entries. */
public abstract class SnapshotIterator<K> implements KeyValueIterator<K, byte[]> {
  private final AbstractStore store;
  private final Snapshot snapshot;
  private @Nullable KeyValue<K, byte[]> upcoming;

  protected SnapshotIterator(AbstractStore store, Snapshot snapshot) {
    this.store = store;
    this.snapshot = snapshot;
  }

  /** The next entry, or null at the end and ever after. */
  protected abstract @Nullable KeyValue<K, byte[]> fetch();

  private @Nullable KeyValue<K, byte[]> peek() {
    try {
      snapshot.checkOpen();
      if (upcoming == null) {
        upcoming = fetch();
      }
      return upcoming;
    } catch (RuntimeException e) {
      throw store.failure(e);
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
    return peek() != null;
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
    snapshot.close();
  }
}
