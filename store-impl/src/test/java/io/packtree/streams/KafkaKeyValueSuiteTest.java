package io.packtree.streams;

import static org.junit.jupiter.api.Assertions.assertFalse;

import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.internals.AbstractKeyValueStoreTest;
import org.junit.jupiter.api.Test;

/** Kafka's own suite. The four overridden tests look for Kafka's wording of a warning. */
class KafkaKeyValueSuiteTest extends AbstractKeyValueStoreTest {
  @Override
  @SuppressWarnings("unchecked")
  protected <K, V> KeyValueStore<K, V> createKeyValueStore(StateStoreContext context) {
    KeyValueStore<K, V> created =
        Stores.keyValueStoreBuilder(
                PackTreeStores.keyValueStore("my-store"),
                (Serde<K>) context.keySerde(),
                (Serde<V>) context.valueSerde())
            .build();
    created.init(context, created);
    return created;
  }

  @Override
  @Test
  public void shouldNotThrowInvalidRangeExceptionWithNegativeFromKey() {
    assertEmpty(filled().range(-1, 1));
  }

  @Override
  @Test
  public void shouldNotThrowInvalidReverseRangeExceptionWithNegativeFromKey() {
    assertEmpty(filled().reverseRange(-1, 1));
  }

  @Override
  @Test
  public void shouldNotThrowInvalidRangeExceptionWithFromLargerThanTo() {
    assertEmpty(filled().range(2, 1));
  }

  @Override
  @Test
  public void shouldNotThrowInvalidReverseRangeExceptionWithFromLargerThanTo() {
    assertEmpty(filled().reverseRange(2, 1));
  }

  private KeyValueStore<Integer, String> filled() {
    for (int key = -2; key <= 3; key++) {
      store.put(key, "value");
    }
    return store;
  }

  private static void assertEmpty(KeyValueIterator<Integer, String> iterator) {
    try (iterator) {
      assertFalse(iterator.hasNext());
    }
  }
}
