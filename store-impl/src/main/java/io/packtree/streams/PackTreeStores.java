package io.packtree.streams;

import io.packtree.internal.kafka.keyvalue.ExpiringStoreBuilder;
import io.packtree.internal.kafka.keyvalue.ExpiringTable;
import io.packtree.internal.kafka.keyvalue.KeyValueSupplier;
import io.packtree.internal.kafka.spec.ValueFormat;
import io.packtree.internal.kafka.versioned.VersionedSupplier;
import io.packtree.internal.kafka.windows.SessionSupplier;
import io.packtree.internal.kafka.windows.WindowOrder;
import io.packtree.internal.kafka.windows.WindowSupplier;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.SessionBytesStoreSupplier;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.VersionedBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;
import org.jspecify.annotations.Nullable;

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

  /**
   * A store for the Processor API, whose entries expire {@code timeToLive} after the timestamp of
   * their last write. Time is the task's stream time, but never later than the wall clock. Nothing
   * is sent downstream when an entry expires.
   *
   * <p>The builder ignores {@code withCachingEnabled}, since the record cache would return expired
   * entries. The changelog gets {@code cleanup.policy=compact,delete} and a {@code retention.ms} of
   * a day more than {@code timeToLive}, unless {@code withLoggingEnabled} says otherwise. A null
   * serde stands for the application's default.
   *
   * @throws IllegalArgumentException if the time to live is under a millisecond
   */
  public static <K, V> StoreBuilder<KeyValueStore<K, V>> expiringStore(
      String name,
      Duration timeToLive,
      @Nullable Serde<K> keySerde,
      @Nullable Serde<V> valueSerde) {
    return expiringStore(name, timeToLive, keySerde, valueSerde, Map.of());
  }

  /** Like {@link #expiringStore(String, Duration, Serde, Serde)}, with settings of its own. */
  public static <K, V> StoreBuilder<KeyValueStore<K, V>> expiringStore(
      String name,
      Duration timeToLive,
      @Nullable Serde<K> keySerde,
      @Nullable Serde<V> valueSerde,
      Map<String, ?> settings) {
    return new ExpiringStoreBuilder<>(name, timeToLive, keySerde, valueSerde, settings);
  }

  /**
   * The same as {@link #expiringStore(String, Duration, Serde, Serde)} for a table or an
   * aggregation of the DSL. With the record cache off, it sends every update downstream.
   *
   * @throws IllegalArgumentException if the time to live is under a millisecond
   */
  public static <K, V> Materialized<K, V, KeyValueStore<Bytes, byte[]>> expiringTable(
      String name,
      Duration timeToLive,
      @Nullable Serde<K> keySerde,
      @Nullable Serde<V> valueSerde) {
    return expiringTable(name, timeToLive, keySerde, valueSerde, Map.of());
  }

  /** Like {@link #expiringTable(String, Duration, Serde, Serde)}, with settings of its own. */
  public static <K, V> Materialized<K, V, KeyValueStore<Bytes, byte[]>> expiringTable(
      String name,
      Duration timeToLive,
      @Nullable Serde<K> keySerde,
      @Nullable Serde<V> valueSerde,
      Map<String, ?> settings) {
    return new ExpiringTable<K, V>(name, timeToLive, settings)
        .withKeySerde(keySerde)
        .withValueSerde(valueSerde);
  }

  /**
   * A store that keeps each key's earlier values, for {@code Materialized.as} and {@code
   * Stores.versionedKeyValueStoreBuilder}. The parameters are those of {@code
   * Stores.persistentVersionedKeyValueStore}.
   *
   * @throws IllegalArgumentException if the retention is negative
   */
  public static VersionedBytesStoreSupplier versionedKeyValueStore(
      String name, Duration historyRetention) {
    return versionedKeyValueStore(name, historyRetention, Map.of());
  }

  /** Like {@link #versionedKeyValueStore(String, Duration)}, with settings of its own. */
  public static VersionedBytesStoreSupplier versionedKeyValueStore(
      String name, Duration historyRetention, Map<String, ?> settings) {
    return VersionedSupplier.of(name, historyRetention, settings);
  }

  /**
   * A window store of plain values, for {@code Stores.windowStoreBuilder} and, with duplicates,
   * {@code StreamJoined}. The parameters are those of {@code Stores.persistentWindowStore}.
   *
   * @throws IllegalArgumentException if a duration is negative, or the retention period is shorter
   *     than a window
   */
  public static WindowBytesStoreSupplier windowStore(
      String name, Duration retentionPeriod, Duration windowSize, boolean retainDuplicates) {
    return windowStore(name, retentionPeriod, windowSize, retainDuplicates, Map.of());
  }

  /** Like {@link #windowStore(String, Duration, Duration, boolean)}, with settings of its own. */
  public static WindowBytesStoreSupplier windowStore(
      String name,
      Duration retentionPeriod,
      Duration windowSize,
      boolean retainDuplicates,
      Map<String, ?> settings) {
    return WindowSupplier.of(
        name,
        ValueFormat.PLAIN,
        retentionPeriod,
        windowSize,
        retainDuplicates,
        WindowOrder.BY_KEY,
        settings);
  }

  /**
   * A window store for {@code Materialized.as} and {@code Stores.timestampedWindowStoreBuilder}.
   */
  public static WindowBytesStoreSupplier timestampedWindowStore(
      String name, Duration retentionPeriod, Duration windowSize, boolean retainDuplicates) {
    return timestampedWindowStore(name, retentionPeriod, windowSize, retainDuplicates, Map.of());
  }

  /**
   * Like {@link #timestampedWindowStore(String, Duration, Duration, boolean)}, with settings of its
   * own.
   */
  public static WindowBytesStoreSupplier timestampedWindowStore(
      String name,
      Duration retentionPeriod,
      Duration windowSize,
      boolean retainDuplicates,
      Map<String, ?> settings) {
    return WindowSupplier.of(
        name,
        ValueFormat.TIMESTAMPED,
        retentionPeriod,
        windowSize,
        retainDuplicates,
        WindowOrder.BY_KEY,
        settings);
  }

  /**
   * A window store that keeps record headers too, for {@code Materialized.as} and {@code
   * Stores.timestampedWindowStoreWithHeadersBuilder}.
   *
   * @throws UnsupportedOperationException before Kafka Streams 4.3
   */
  public static WindowBytesStoreSupplier timestampedWindowStoreWithHeaders(
      String name, Duration retentionPeriod, Duration windowSize, boolean retainDuplicates) {
    return timestampedWindowStoreWithHeaders(
        name, retentionPeriod, windowSize, retainDuplicates, Map.of());
  }

  /**
   * Like {@link #timestampedWindowStoreWithHeaders(String, Duration, Duration, boolean)}, with
   * settings of its own.
   */
  public static WindowBytesStoreSupplier timestampedWindowStoreWithHeaders(
      String name,
      Duration retentionPeriod,
      Duration windowSize,
      boolean retainDuplicates,
      Map<String, ?> settings) {
    return WindowSupplier.of(
        name,
        ValueFormat.HEADERS,
        retentionPeriod,
        windowSize,
        retainDuplicates,
        WindowOrder.BY_KEY,
        settings);
  }

  /**
   * A session store for {@code Materialized.as} and {@code Stores.sessionStoreBuilder}. Like that
   * of {@code Stores.persistentSessionStore} it cannot serve emit-on-close; those from {@link
   * PackTreeDslStoreSuppliers} can.
   *
   * @throws IllegalArgumentException if the retention period is negative
   */
  public static SessionBytesStoreSupplier sessionStore(String name, Duration retentionPeriod) {
    return sessionStore(name, retentionPeriod, Map.of());
  }

  /** Like {@link #sessionStore(String, Duration)}, with settings of its own. */
  public static SessionBytesStoreSupplier sessionStore(
      String name, Duration retentionPeriod, Map<String, ?> settings) {
    return SessionSupplier.of(
        name, ValueFormat.PLAIN, retentionPeriod, /* emitsOnClose= */ false, settings);
  }

  /**
   * A session store that keeps record headers too, for {@code Materialized.as} and {@code
   * Stores.sessionStoreWithHeadersBuilder}.
   *
   * @throws UnsupportedOperationException before Kafka Streams 4.3
   */
  public static SessionBytesStoreSupplier sessionStoreWithHeaders(
      String name, Duration retentionPeriod) {
    return sessionStoreWithHeaders(name, retentionPeriod, Map.of());
  }

  /** Like {@link #sessionStoreWithHeaders(String, Duration)}, with settings of its own. */
  public static SessionBytesStoreSupplier sessionStoreWithHeaders(
      String name, Duration retentionPeriod, Map<String, ?> settings) {
    return SessionSupplier.of(
        name, ValueFormat.HEADERS, retentionPeriod, /* emitsOnClose= */ false, settings);
  }
}
