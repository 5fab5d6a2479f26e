package io.packtree.internal.kafka.keyvalue;

import java.time.Duration;
import java.util.Map;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/** Kafka's builder, but it keeps the record cache off and the changelog bounded. */
public final class ExpiringStoreBuilder<K, V> implements StoreBuilder<KeyValueStore<K, V>> {
  private final ExpiringSupplier supplier;
  private final StoreBuilder<KeyValueStore<K, V>> builder;

  public ExpiringStoreBuilder(
      String name,
      Duration timeToLive,
      @Nullable Serde<K> keySerde,
      @Nullable Serde<V> valueSerde,
      Map<String, ?> settings) {
    supplier = ExpiringSupplier.of(name, timeToLive, settings, /* isTimestamped= */ false);
    builder = Stores.keyValueStoreBuilder(supplier, keySerde, valueSerde);
    builder.withLoggingEnabled(supplier.changelogConfig(Map.of()));
  }

  @Override
  public StoreBuilder<KeyValueStore<K, V>> withCachingEnabled() {
    return this;
  }

  @Override
  public StoreBuilder<KeyValueStore<K, V>> withCachingDisabled() {
    return this;
  }

  @Override
  public StoreBuilder<KeyValueStore<K, V>> withLoggingEnabled(Map<String, String> config) {
    builder.withLoggingEnabled(supplier.changelogConfig(config));
    return this;
  }

  @Override
  public StoreBuilder<KeyValueStore<K, V>> withLoggingDisabled() {
    builder.withLoggingDisabled();
    return this;
  }

  @Override
  public KeyValueStore<K, V> build() {
    return builder.build();
  }

  @Override
  public Map<String, String> logConfig() {
    return builder.logConfig();
  }

  @Override
  public boolean loggingEnabled() {
    return builder.loggingEnabled();
  }

  @Override
  public String name() {
    return builder.name();
  }
}
