package io.packtree.streams;

import io.packtree.internal.kafka.keyvalue.KeyValueSupplier;
import io.packtree.internal.kafka.settings.Settings;
import io.packtree.internal.kafka.spec.ValueFormat;
import io.packtree.internal.kafka.windows.SessionSupplier;
import io.packtree.internal.kafka.windows.WindowOrder;
import io.packtree.internal.kafka.windows.WindowSupplier;
import java.util.Map;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.state.DslKeyValueParams;
import org.apache.kafka.streams.state.DslSessionParams;
import org.apache.kafka.streams.state.DslStoreSuppliers;
import org.apache.kafka.streams.state.DslWindowParams;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.SessionBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;

/**
 * Puts the state of a DSL topology into PackTree:
 *
 * <pre>dsl.store.suppliers.class=io.packtree.streams.PackTreeDslStoreSuppliers</pre>
 */
public final class PackTreeDslStoreSuppliers implements DslStoreSuppliers {
  /** For Streams to call, or for {@code Materialized.withStoreType}. */
  public PackTreeDslStoreSuppliers() {}

  /**
   * Only checks the settings, early. Each store reads them itself, as this is not always called.
   */
  @Override
  public void configure(Map<String, ?> properties) {
    Settings.of(properties, Map.of());
  }

  @Override
  public KeyValueBytesStoreSupplier keyValueStore(DslKeyValueParams params) {
    return KeyValueSupplier.of(params.name(), ValueFormat.of(params), Map.of());
  }

  @Override
  public WindowBytesStoreSupplier windowStore(DslWindowParams params) {
    return WindowSupplier.of(
        params.name(),
        ValueFormat.of(params),
        params.retentionPeriod(),
        params.windowSize(),
        params.retainDuplicates(),
        orderOf(params),
        Map.of());
  }

  @Override
  public SessionBytesStoreSupplier sessionStore(DslSessionParams params) {
    return SessionSupplier.of(
        params.name(),
        ValueFormat.of(params),
        params.retentionPeriod(),
        isOnClose(params.emitStrategy()),
        Map.of());
  }

  /** The order of the RocksDB store that Streams would choose. */
  private static WindowOrder orderOf(DslWindowParams params) {
    if (!isOnClose(params.emitStrategy())) {
      return WindowOrder.BY_KEY;
    }
    return params.isSlidingWindow() || ValueFormat.of(params) == ValueFormat.HEADERS
        ? WindowOrder.BY_TIME_EXCEPT_KEY_RANGES
        : WindowOrder.BY_TIME;
  }

  private static boolean isOnClose(EmitStrategy strategy) {
    return strategy.type() == EmitStrategy.StrategyType.ON_WINDOW_CLOSE;
  }
}
