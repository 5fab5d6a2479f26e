package io.packtree.internal.kafka.versioned;

import java.util.List;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.VersionedBytesStore;
import org.jspecify.annotations.Nullable;

/** What a versioned store inherits from a key-value store and, like Kafka's, does not offer. */
interface UnsupportedCalls extends VersionedBytesStore {
  private static UnsupportedOperationException unsupported(String call) {
    return new UnsupportedOperationException(
        "A versioned store has no "
            + call
            + ". It offers get, and put and delete with a timestamp.");
  }

  @Override
  default void put(Bytes key, byte @Nullable [] value) {
    throw unsupported("put without a timestamp");
  }

  @Override
  default byte[] putIfAbsent(Bytes key, byte @Nullable [] value) {
    throw unsupported("putIfAbsent");
  }

  @Override
  default void putAll(List<KeyValue<Bytes, byte[]>> entries) {
    throw unsupported("putAll");
  }

  @Override
  default byte[] delete(Bytes key) {
    throw unsupported("delete without a timestamp");
  }

  @Override
  default KeyValueIterator<Bytes, byte[]> range(@Nullable Bytes from, @Nullable Bytes to) {
    throw unsupported("range");
  }

  @Override
  default KeyValueIterator<Bytes, byte[]> all() {
    throw unsupported("scan");
  }

  @Override
  default long approximateNumEntries() {
    throw unsupported("approximateNumEntries");
  }
}
