package io.packtree.internal.kafka.keyvalue;

import java.time.Duration;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.state.KeyValueStore;

/** A {@link Materialized} that keeps the record cache off and the changelog bounded. */
public final class ExpiringTable<K, V> extends Materialized<K, V, KeyValueStore<Bytes, byte[]>> {
  private final ExpiringSupplier supplier;

  public ExpiringTable(String name, Duration timeToLive, Map<String, ?> settings) {
    this(ExpiringSupplier.of(name, timeToLive, settings, /* isTimestamped= */ true));
  }

  private ExpiringTable(ExpiringSupplier supplier) {
    super(Materialized.<K, V>as(supplier).withCachingDisabled());
    this.supplier = supplier;
    withLoggingEnabled(Map.of());
  }

  @Override
  public Materialized<K, V, KeyValueStore<Bytes, byte[]>> withCachingEnabled() {
    return this;
  }

  @Override
  public Materialized<K, V, KeyValueStore<Bytes, byte[]>> withLoggingEnabled(
      Map<String, String> config) {
    return super.withLoggingEnabled(supplier.changelogConfig(config));
  }
}
