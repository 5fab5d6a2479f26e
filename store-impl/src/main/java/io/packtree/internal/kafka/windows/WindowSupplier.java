package io.packtree.internal.kafka.windows;

import io.packtree.internal.kafka.settings.Settings;
import io.packtree.internal.kafka.spec.KafkaVersion;
import io.packtree.internal.kafka.spec.Layout;
import io.packtree.internal.kafka.spec.StoreSpec;
import io.packtree.internal.kafka.spec.ValueFormat;
import io.packtree.internal.kafka.store.Durations;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.HeadersBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowStore;

/** Makes window stores of one value format. */
public class WindowSupplier implements WindowBytesStoreSupplier {
  final WindowSpec spec;

  private WindowSupplier(WindowSpec spec) {
    this.spec = spec;
  }

  /** The DSL never asks for duplicates and order of time together; duplicates would win. */
  public static WindowBytesStoreSupplier of(
      String name,
      ValueFormat format,
      Duration retentionPeriod,
      Duration windowSize,
      boolean retainDuplicates,
      WindowOrder wanted,
      Map<String, ?> settings) {
    Objects.requireNonNull(name, "name cannot be null");
    Retention retention = Retention.of(retentionPeriod);
    long sizeMs = Durations.toMillis(windowSize, "windowSize");
    if (sizeMs > retention.periodMs()) {
      throw new IllegalArgumentException(
          "Store %s would keep windows of %d ms for only %d ms. Raise its retention period to the window size or more."
              .formatted(name, sizeMs, retention.periodMs()));
    }
    WindowOrder order = retainDuplicates ? WindowOrder.BY_KEY : wanted;
    boolean byTime = order != WindowOrder.BY_KEY;
    Layout layout =
        retainDuplicates
            ? Layout.DUPLICATE_WINDOW
            : byTime ? Layout.TIME_ORDERED_WINDOW : Layout.WINDOW;
    StoreSpec store = new StoreSpec(name, layout, format, Settings.checkOverrides(settings));
    WindowSpec spec = new WindowSpec(store, retention, sizeMs, retainDuplicates, order);
    if (format != ValueFormat.HEADERS) {
      return new WindowSupplier(spec);
    }
    KafkaVersion.requireHeaders();
    return new WithHeaders(spec);
  }

  @Override
  public String name() {
    return spec.store().name();
  }

  @Override
  public final WindowStore<Bytes, byte[]> get() {
    return KafkaVersion.ASKS_FOR_RETENTION ? RetentionAwareStores.create(spec) : create();
  }

  WindowStore<Bytes, byte[]> create() {
    return spec.store().format() == ValueFormat.TIMESTAMPED
        ? new PackTreeWindowStore.Timestamped(spec)
        : new PackTreeWindowStore(spec);
  }

  @Override
  public String metricsScope() {
    return "packtree-window";
  }

  @Override
  public long segmentIntervalMs() {
    return spec.byTime() ? TimeOrderedCaching.DECLARED_SEGMENT_MS : spec.retention().segmentMs();
  }

  @Override
  public long windowSize() {
    return spec.sizeMs();
  }

  @Override
  public boolean retainDuplicates() {
    return spec.retainDuplicates();
  }

  @Override
  public long retentionPeriod() {
    return spec.retention().periodMs();
  }

  /** Loads only on Kafka Streams 4.3 and later. */
  private static final class WithHeaders extends WindowSupplier
      implements HeadersBytesStoreSupplier {
    WithHeaders(WindowSpec spec) {
      super(spec);
    }

    @Override
    WindowStore<Bytes, byte[]> create() {
      return new PackTreeWindowStore.WithHeaders(spec);
    }
  }
}
