package io.packtree.internal.kafka.versioned;

import io.packtree.internal.kafka.settings.Settings;
import io.packtree.internal.kafka.spec.Layout;
import io.packtree.internal.kafka.spec.StoreSpec;
import io.packtree.internal.kafka.spec.ValueFormat;
import io.packtree.internal.kafka.store.Durations;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.VersionedBytesStoreSupplier;

/** Makes versioned stores. */
public record VersionedSupplier(StoreSpec spec, long historyRetentionMs)
    implements VersionedBytesStoreSupplier {
  public static VersionedBytesStoreSupplier of(
      String name, Duration historyRetention, Map<String, ?> settings) {
    Objects.requireNonNull(name, "name cannot be null");
    return new VersionedSupplier(
        new StoreSpec(
            name, Layout.VERSIONED, ValueFormat.TIMESTAMPED, Settings.checkOverrides(settings)),
        Durations.toMillis(historyRetention, "historyRetention"));
  }

  @Override
  public String name() {
    return spec.name();
  }

  @Override
  public KeyValueStore<Bytes, byte[]> get() {
    return new PackTreeVersionedStore(spec, historyRetentionMs);
  }

  @Override
  public String metricsScope() {
    return "packtree";
  }
}
