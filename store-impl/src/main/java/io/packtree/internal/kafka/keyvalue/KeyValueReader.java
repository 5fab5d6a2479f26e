package io.packtree.internal.kafka.keyvalue;

import io.packtree.internal.engine.database.Cursor;
import io.packtree.internal.engine.database.Snapshot;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.kafka.store.AbstractStore;
import io.packtree.internal.kafka.store.SnapshotIterator;
import java.util.Arrays;
import java.util.Objects;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A key-value store's reads at one isolation level.
 *
 * @param ownBytes how many bytes the store has put in front of each value that Streams gave it
 */
record KeyValueReader(AbstractStore store, IsolationLevel level, int ownBytes)
    implements ReadOnlyKeyValueStore<Bytes, byte[]> {
  private static final Logger LOG = LoggerFactory.getLogger(KeyValueReader.class);

  @Override
  public byte @Nullable [] get(Bytes key) {
    Objects.requireNonNull(key, "key cannot be null");
    try {
      return asGiven(store.view(level).get(key.get()));
    } catch (RuntimeException e) {
      throw store.failure(e);
    }
  }

  @Override
  public KeyValueIterator<Bytes, byte[]> range(@Nullable Bytes from, @Nullable Bytes to) {
    return scan(between(from, to), true);
  }

  @Override
  public KeyValueIterator<Bytes, byte[]> reverseRange(@Nullable Bytes from, @Nullable Bytes to) {
    return scan(between(from, to), false);
  }

  @Override
  public KeyValueIterator<Bytes, byte[]> all() {
    return scan(KeyRange.ALL, true);
  }

  @Override
  public KeyValueIterator<Bytes, byte[]> reverseAll() {
    return scan(KeyRange.ALL, false);
  }

  @Override
  public <S extends Serializer<P>, P> KeyValueIterator<Bytes, byte[]> prefixScan(
      P prefix, S serializer) {
    Objects.requireNonNull(prefix, "prefix cannot be null");
    Objects.requireNonNull(serializer, "prefixKeySerializer cannot be null");
    return scan(KeyRange.startingWith(serializer.serialize(null, prefix)), true);
  }

  @Override
  public long approximateNumEntries() {
    try {
      return store.view(level).count();
    } catch (RuntimeException e) {
      throw store.failure(e);
    }
  }

  @Override
  public ReadOnlyKeyValueStore<Bytes, byte[]> readOnly(IsolationLevel otherLevel) {
    return new KeyValueReader(store, otherLevel, ownBytes);
  }

  byte @Nullable [] asGiven(byte @Nullable [] stored) {
    return stored == null || ownBytes == 0
        ? stored
        : Arrays.copyOfRange(stored, Math.min(ownBytes, stored.length), stored.length);
  }

  KeyRange between(@Nullable Bytes from, @Nullable Bytes to) {
    if (from != null && to != null && from.compareTo(to) > 0) {
      LOG.warn(
          "A range of store {} is empty because it starts after its end. Keys are ordered as unsigned"
              + " bytes, which puts negative numbers after positive ones.",
          store.name());
    }
    return KeyRange.closed(from == null ? null : from.get(), to == null ? null : to.get());
  }

  private KeyValueIterator<Bytes, byte[]> scan(KeyRange range, boolean forward) {
    try {
      return scan(store.view(level).snapshot(), range, forward);
    } catch (RuntimeException e) {
      throw store.failure(e);
    }
  }

  /** Takes over the snapshot. */
  KeyValueIterator<Bytes, byte[]> scan(Snapshot snapshot, KeyRange range, boolean forward) {
    Cursor cursor = snapshot.cursor(range, forward);
    return new SnapshotIterator<>(store, snapshot) {
      @Override
      protected @Nullable KeyValue<Bytes, byte[]> fetch() {
        return cursor.next()
            ? new KeyValue<>(new Bytes(cursor.key()), asGiven(cursor.value()))
            : null;
      }
    };
  }
}
