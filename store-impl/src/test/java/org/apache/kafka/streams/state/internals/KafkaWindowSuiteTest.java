package org.apache.kafka.streams.state.internals;

import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.streams.PackTreeDslStoreSuppliers;
import java.time.Duration;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.state.DslWindowParams;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.WindowStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

/** Kafka's own suite, whose hooks are private to this package. */
@ParameterizedClass(name = "{0}, transactional {1}")
@CsvSource({"ON_WINDOW_UPDATE, false", "ON_WINDOW_UPDATE, true", "ON_WINDOW_CLOSE, false"})
class KafkaWindowSuiteTest extends AbstractWindowBytesStoreTest {
  private final EmitStrategy strategy;
  private final boolean transactional;
  private int storesBuilt;

  KafkaWindowSuiteTest(EmitStrategy.StrategyType strategy, boolean transactional) {
    this.strategy = EmitStrategy.StrategyType.forType(strategy);
    this.transactional = transactional;
  }

  @Override
  boolean transactional() {
    return transactional;
  }

  @Override
  <K, V> WindowStore<K, V> buildWindowStore(
      long retentionMs, long sizeMs, boolean duplicates, Serde<K> keys, Serde<V> values) {
    // Some tests open a second store beside the first. Our files are locked, so it needs its own
    // name.
    String name = "windows" + storesBuilt++;
    var params =
        new DslWindowParams(
            name,
            Duration.ofMillis(retentionMs),
            Duration.ofMillis(sizeMs),
            duplicates,
            strategy,
            false,
            DslStoreFormat.PLAIN);
    return Stores.windowStoreBuilder(
            new PackTreeDslStoreSuppliers().windowStore(params), keys, values)
        .build();
  }

  /** The original looks for Kafka's wording of the warning. */
  @Override
  @Test
  public void shouldNotThrowInvalidRangeExceptionWithNegativeFromKey() {
    windowStore.put(0, "zero", 5);
    try (var windows = windowStore.fetch(-1, 1, 0L, 10L)) {
      assertThat(windows).isExhausted();
    }
  }
}
