package org.apache.kafka.streams.state.internals;

import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.streams.PackTreeDslStoreSuppliers;
import java.time.Duration;
import java.util.List;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.internals.SessionWindow;
import org.apache.kafka.streams.state.DslSessionParams;
import org.apache.kafka.streams.state.SessionStore;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.test.MockRecordCollector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

/** Kafka's own suite, whose hooks are private to this package. The type picks its expectations. */
@ParameterizedClass(name = "like {0}, transactional {1}")
@CsvSource({
  "RocksDBSessionStore, false",
  "RocksDBSessionStore, true",
  "RocksDBTimeOrderedSessionStoreWithIndex, false"
})
class KafkaSessionSuiteTest extends AbstractSessionBytesStoreTest {
  private final StoreType type;
  private final boolean transactional;
  private int storesBuilt;

  KafkaSessionSuiteTest(StoreType type, boolean transactional) {
    this.type = type;
    this.transactional = transactional;
  }

  @Override
  StoreType storeType() {
    return type;
  }

  @Override
  boolean transactional() {
    return transactional;
  }

  @Override
  <K, V> SessionStore<K, V> buildSessionStore(long retentionMs, Serde<K> keys, Serde<V> values) {
    EmitStrategy strategy =
        type == StoreType.RocksDBSessionStore
            ? EmitStrategy.onWindowUpdate()
            : EmitStrategy.onWindowClose();
    // Some tests open a second store beside the first. Our files are locked, so it needs its own
    // name.
    String name = "sessions" + storesBuilt++;
    var params =
        new DslSessionParams(name, Duration.ofMillis(retentionMs), strategy, DslStoreFormat.PLAIN);
    return Stores.sessionStoreBuilder(
            new PackTreeDslStoreSuppliers().sessionStore(params), keys, values)
        .build();
  }

  /** The original looks for Kafka's wording of the warning. */
  @Override
  @Test
  public void shouldNotThrowInvalidRangeExceptionWithNegativeFromKey() {
    sessionStore.put(new Windowed<>("b", new SessionWindow(0, 5)), 1L);
    try (var sessions = sessionStore.findSessions("c", "a", 0L, 10L)) {
      assertThat(sessions).isExhausted();
    }
  }

  /** The original reads from a closed store and restores into it. This one opens an empty store. */
  @Override
  @Test
  public void shouldRestore() {
    var kept = KeyValue.pair(new Windowed<>("a", new SessionWindow(10, 20)), 2L);
    var removed = new Windowed<>("a", new SessionWindow(0, 0));
    sessionStore.put(removed, 1L);
    sessionStore.put(kept.key, kept.value);
    sessionStore.remove(removed);
    sessionStore.close();
    List<KeyValue<byte[], byte[]>> changelog =
        ((MockRecordCollector) context.recordCollector())
            .collected().stream()
                .map(record -> KeyValue.pair(((Bytes) record.key()).get(), (byte[]) record.value()))
                .toList();

    setUp();
    context.restore(sessionStore.name(), changelog);

    try (var sessions = sessionStore.fetch("a")) {
      assertThat(sessions).toIterable().containsExactly(kept);
    }
  }
}
