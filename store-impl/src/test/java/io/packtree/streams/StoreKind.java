package io.packtree.streams;

import static io.packtree.internal.tree.Fixtures.longBytes;
import static io.packtree.streams.StoreTestBase.key;
import static io.packtree.streams.StoreTestBase.number;

import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * Each kind of store as a map from numbers to bytes, so that all kinds pass the same tests of
 * crashes, exactly-once and memory. Keys are from 0 to 2^31, and no entry may expire.
 */
enum StoreKind {
  KEY_VALUE {
    @Override
    StateStore create(String name) {
      return PackTreeStores.keyValueStore(name).get();
    }

    @Override
    void put(StateStore store, long key, byte[] value) {
      keyValue(store).put(key(key), value);
    }

    @Override
    KeyValue<byte[], byte[]> changelogRecord(long key, byte[] value) {
      return KeyValue.pair(longBytes(key), value);
    }

    @Override
    void scan(StateStore store, IsolationLevel level, BiConsumer<Long, byte[]> visitor) {
      try (var entries = keyValue(store).readOnly(level).all()) {
        entries.forEachRemaining(entry -> visitor.accept(number(entry.key.get()), entry.value));
      }
    }

    @SuppressWarnings("unchecked")
    private KeyValueStore<Bytes, byte[]> keyValue(StateStore store) {
      return (KeyValueStore<Bytes, byte[]>) store;
    }
  };

  /** A store that is not open yet. */
  abstract StateStore create(String name);

  /** A null value deletes. */
  abstract void put(StateStore store, long key, byte[] value);

  /** What the changelog would hold for that put. */
  abstract KeyValue<byte[], byte[]> changelogRecord(long key, byte[] value);

  /** Visits every entry once, in any order, through one iterator. */
  abstract void scan(StateStore store, IsolationLevel level, BiConsumer<Long, byte[]> visitor);

  /** Each key with the number that its value starts with. */
  Map<Long, Long> contents(StateStore store, IsolationLevel level) {
    Map<Long, Long> contents = new TreeMap<>();
    scan(
        store,
        level,
        (key, value) -> {
          if (contents.put(key, number(value)) != null) {
            throw new AssertionError("Key " + key + " came twice");
          }
        });
    return contents;
  }

  Map<Long, Long> contents(StateStore store) {
    return contents(store, IsolationLevel.READ_UNCOMMITTED);
  }
}
