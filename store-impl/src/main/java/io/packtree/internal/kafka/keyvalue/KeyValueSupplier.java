package io.packtree.internal.kafka.keyvalue;

import io.packtree.internal.kafka.settings.Settings;
import io.packtree.internal.kafka.spec.KafkaVersion;
import io.packtree.internal.kafka.spec.Layout;
import io.packtree.internal.kafka.spec.StoreSpec;
import io.packtree.internal.kafka.spec.ValueFormat;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.HeadersBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueStore;

/** Makes key-value stores of one value format. */
public class KeyValueSupplier implements KeyValueBytesStoreSupplier {
  final StoreSpec spec;

  private KeyValueSupplier(StoreSpec spec) {
    this.spec = spec;
  }

  public static KeyValueBytesStoreSupplier of(
      String name, ValueFormat format, Map<String, ?> settings) {
    Objects.requireNonNull(name, "name cannot be null");
    StoreSpec spec =
        new StoreSpec(name, Layout.KEY_VALUE, format, Settings.checkOverrides(settings));
    if (format != ValueFormat.HEADERS) {
      return new KeyValueSupplier(spec);
    }
    KafkaVersion.requireHeaders();
    return new WithHeaders(spec);
  }

  @Override
  public String name() {
    return spec.name();
  }

  @Override
  public KeyValueStore<Bytes, byte[]> get() {
    return spec.format() == ValueFormat.TIMESTAMPED
        ? new PackTreeKeyValueStore.Timestamped(spec)
        : new PackTreeKeyValueStore(spec);
  }

  @Override
  public String metricsScope() {
    return "packtree";
  }

  /** Loads only on Kafka Streams 4.3 and later. */
  private static final class WithHeaders extends KeyValueSupplier
      implements HeadersBytesStoreSupplier {
    WithHeaders(StoreSpec spec) {
      super(spec);
    }

    @Override
    public KeyValueStore<Bytes, byte[]> get() {
      return new PackTreeKeyValueStore.WithHeaders(spec);
    }
  }
}
