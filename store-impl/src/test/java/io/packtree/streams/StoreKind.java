package io.packtree.streams;

import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static io.packtree.streams.StoreTestBase.key;
import static io.packtree.streams.StoreTestBase.number;

import java.time.Duration;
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
  KEY_VALUE(null) {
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
  },
  WINDOW(Timeline.WINDOWS),
  /** With the index for emit-on-close, which has to stay in step with the sessions. */
  SESSION(Timeline.CLOSING_SESSIONS);

  /** Makes segments of a day, of which the keys' times fill two. */
  private static final long RETENTION_MS = Duration.ofDays(2).toMillis();

  private final Timeline timeline;

  StoreKind(Timeline timeline) {
    this.timeline = timeline;
  }

  private static long timeOf(long key) {
    return key % 3 * (RETENTION_MS / 3);
  }

  /** A store that is not open yet. */
  StateStore create(String name) {
    return timeline.create(name, RETENTION_MS);
  }

  /** A null value deletes. */
  void put(StateStore store, long key, byte[] value) {
    timeline.put(store, longBytes(key), timeOf(key), value);
  }

  /** What the changelog would hold for that put. */
  KeyValue<byte[], byte[]> changelogRecord(long key, byte[] value) {
    return timeline.changelogRecord(longBytes(key), timeOf(key), value);
  }

  /** Visits every entry once, in any order, through one iterator. */
  void scan(StateStore store, IsolationLevel level, BiConsumer<Long, byte[]> visitor) {
    try (var entries = timeline.scan(store, level, null)) {
      entries.forEachRemaining(entry -> visitor.accept(number(entry.key.key().get()), entry.value));
    }
  }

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
