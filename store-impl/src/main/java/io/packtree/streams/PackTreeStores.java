package io.packtree.streams;

import io.packtree.internal.streams.KeyValueSupplier;
import io.packtree.internal.streams.ValueFormat;
import java.util.Map;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;

/**
 * Suppliers of single PackTree stores, to use where those of Kafka's {@code Stores} would go. To
 * move a whole DSL topology, see {@link PackTreeDslStoreSuppliers}.
 *
 * <p>A store takes its {@code packtree.*} settings from the application's properties. The methods
 * with a {@code settings} map override them for one store, and throw {@link
 * org.apache.kafka.common.config.ConfigException} for an unknown name or a bad value.
 */
public final class PackTreeStores {
  private PackTreeStores() {}

  /**
   * A store of plain values, for {@code Stores.keyValueStoreBuilder}. A {@code KTable} on it loses
   * its timestamps: use {@link #timestampedKeyValueStore(String)} there.
   */
  public static KeyValueBytesStoreSupplier keyValueStore(String name) {
    return keyValueStore(name, Map.of());
  }

  /** Like {@link #keyValueStore(String)}, with settings of its own. */
  public static KeyValueBytesStoreSupplier keyValueStore(String name, Map<String, ?> settings) {
    return KeyValueSupplier.of(name, ValueFormat.PLAIN, settings);
  }

  /** A store for {@code Materialized.as} and {@code Stores.timestampedKeyValueStoreBuilder}. */
  public static KeyValueBytesStoreSupplier timestampedKeyValueStore(String name) {
    return timestampedKeyValueStore(name, Map.of());
  }

  /** Like {@link #timestampedKeyValueStore(String)}, with settings of its own. */
  public static KeyValueBytesStoreSupplier timestampedKeyValueStore(
      String name, Map<String, ?> settings) {
    return KeyValueSupplier.of(name, ValueFormat.TIMESTAMPED, settings);
  }

  /**
   * A store that keeps record headers too, for {@code Materialized.as} and {@code
   * Stores.timestampedKeyValueStoreWithHeadersBuilder}.
   *
   * @throws UnsupportedOperationException before Kafka Streams 4.3
   */
  public static KeyValueBytesStoreSupplier timestampedKeyValueStoreWithHeaders(String name) {
    return timestampedKeyValueStoreWithHeaders(name, Map.of());
  }

  /** Like {@link #timestampedKeyValueStoreWithHeaders(String)}, with settings of its own. */
  public static KeyValueBytesStoreSupplier timestampedKeyValueStoreWithHeaders(
      String name, Map<String, ?> settings) {
    return KeyValueSupplier.of(name, ValueFormat.HEADERS, settings);
  }
}
