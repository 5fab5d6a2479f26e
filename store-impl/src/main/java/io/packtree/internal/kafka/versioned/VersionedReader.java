package io.packtree.internal.kafka.versioned;

import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.state.VersionedBytesStore;
import org.jspecify.annotations.Nullable;

/** A versioned store's reads at one isolation level. Kafka wants a whole store for that. */
record VersionedReader(PackTreeVersionedStore store, IsolationLevel level)
    implements UnsupportedCalls {
  private static UnsupportedOperationException readOnly() {
    return new UnsupportedOperationException("This view of the store is read-only");
  }

  @Override
  public byte @Nullable [] get(Bytes key) {
    return store.get(key, Long.MAX_VALUE, level);
  }

  @Override
  public byte @Nullable [] get(Bytes key, long asOfMs) {
    return store.get(key, asOfMs, level);
  }

  @Override
  public VersionedBytesStore readOnly(IsolationLevel otherLevel) {
    return store.readOnly(otherLevel);
  }

  @Override
  public String name() {
    return store.name();
  }

  @Override
  public boolean persistent() {
    return true;
  }

  @Override
  public boolean isOpen() {
    return store.isOpen();
  }

  @Override
  public long put(Bytes key, byte @Nullable [] value, long timeMs) {
    throw readOnly();
  }

  @Override
  public byte[] delete(Bytes key, long timeMs) {
    throw readOnly();
  }

  @Override
  public void init(StateStoreContext context, StateStore root) {
    throw readOnly();
  }

  @Override
  public void close() {
    throw readOnly();
  }
}
