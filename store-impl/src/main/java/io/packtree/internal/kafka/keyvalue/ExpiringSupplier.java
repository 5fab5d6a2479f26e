package io.packtree.internal.kafka.keyvalue;

import io.packtree.internal.kafka.settings.Settings;
import io.packtree.internal.kafka.spec.Layout;
import io.packtree.internal.kafka.spec.StoreSpec;
import io.packtree.internal.kafka.spec.ValueFormat;
import io.packtree.internal.kafka.store.Durations;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * Makes expiring stores. Users never get one, because Streams would put its record cache above the
 * store, and that would go on returning entries that have expired.
 */
record ExpiringSupplier(StoreSpec spec, boolean isTimestamped)
    implements KeyValueBytesStoreSupplier {
  /** As Streams gives its window changelogs by default, for an application that lags behind. */
  private static final long EXTRA_RETENTION_MS = Duration.ofDays(1).toMillis();

  static ExpiringSupplier of(
      String name, Duration timeToLive, Map<String, ?> settings, boolean isTimestamped) {
    Objects.requireNonNull(name, "name cannot be null");
    long timeToLiveMs = Durations.toMillis(timeToLive, "timeToLive");
    if (timeToLiveMs == 0) {
      throw new IllegalArgumentException(
          "timeToLive must be at least 1 millisecond, but is " + timeToLive);
    }
    Map<String, ?> overrides = Settings.checkOverrides(settings);
    return new ExpiringSupplier(
        new StoreSpec(name, Layout.EXPIRING, ValueFormat.TIMESTAMPED, overrides, timeToLiveMs),
        isTimestamped);
  }

  /** The store writes no tombstones, so the broker has to drop what has expired. */
  Map<String, String> changelogConfig(Map<String, String> overrides) {
    long retentionMs =
        Math.min(spec.timeToLiveMs(), Long.MAX_VALUE - EXTRA_RETENTION_MS) + EXTRA_RETENTION_MS;
    Map<String, String> config = new HashMap<>();
    config.put(TopicConfig.CLEANUP_POLICY_CONFIG, "compact,delete");
    config.put(TopicConfig.RETENTION_MS_CONFIG, Long.toString(retentionMs));
    // A size limit of the broker's would take live entries.
    config.put(TopicConfig.RETENTION_BYTES_CONFIG, "-1");
    config.putAll(overrides);
    return config;
  }

  @Override
  public String name() {
    return spec.name();
  }

  @Override
  public KeyValueStore<Bytes, byte[]> get() {
    return isTimestamped ? new ExpiringStore.Timestamped(spec) : new ExpiringStore.Plain(spec);
  }

  @Override
  public String metricsScope() {
    return "packtree";
  }
}
