package io.packtree.streams;

import static io.packtree.internal.engine.database.Fixtures.longBytes;

import io.packtree.internal.kafka.spec.KafkaVersion;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** One open key-value store of bytes, without Streams' wrappers. */
abstract class StoreTestBase {
  static final TopicPartition CHANGELOG = new TopicPartition("changelog", 0);

  @TempDir Path directory;
  final KeyValueStore<Bytes, byte[]> store = PackTreeStores.keyValueStore("store").get();
  FakeContext context;

  @BeforeEach
  void open() {
    reopen(Map.of());
  }

  @AfterEach
  void close() {
    store.close();
  }

  void reopen(Map<String, ?> properties) {
    store.close();
    context = new FakeContext(directory, properties);
    context.open(store);
  }

  /** With the call that the Kafka Streams on the class path would make. */
  @SuppressWarnings("deprecation")
  void commit(long offset) {
    if (KafkaVersion.AT_LEAST_4_3) {
      store.commit(Map.of(CHANGELOG, offset));
    } else {
      store.flush();
    }
  }

  static Bytes key(long number) {
    return Bytes.wrap(longBytes(number));
  }

  static Long number(byte[] bytes) {
    return bytes == null ? null : ByteBuffer.wrap(bytes).getLong();
  }

  void putKeys(long... numbers) {
    for (long number : numbers) {
      store.put(key(number), longBytes(number));
    }
  }

  /** Closes the iterator. */
  static List<Long> keysOf(KeyValueIterator<Bytes, byte[]> iterator) {
    try (iterator) {
      List<Long> keys = new ArrayList<>();
      iterator.forEachRemaining(entry -> keys.add(number(entry.key.get())));
      return keys;
    }
  }
}
