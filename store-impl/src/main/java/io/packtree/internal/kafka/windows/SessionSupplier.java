package io.packtree.internal.kafka.windows;

import io.packtree.internal.kafka.settings.Settings;
import io.packtree.internal.kafka.spec.KafkaVersion;
import io.packtree.internal.kafka.spec.Layout;
import io.packtree.internal.kafka.spec.StoreSpec;
import io.packtree.internal.kafka.spec.ValueFormat;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.HeadersBytesStoreSupplier;
import org.apache.kafka.streams.state.SessionBytesStoreSupplier;
import org.apache.kafka.streams.state.SessionStore;

/** Makes session stores of one value format. */
public class SessionSupplier implements SessionBytesStoreSupplier {
  final SessionSpec spec;

  private SessionSupplier(SessionSpec spec) {
    this.spec = spec;
  }

  public static SessionBytesStoreSupplier of(
      String name,
      ValueFormat format,
      Duration retentionPeriod,
      boolean emitsOnClose,
      Map<String, ?> settings) {
    Objects.requireNonNull(name, "name cannot be null");
    Layout layout = emitsOnClose ? Layout.TIME_ORDERED_SESSION : Layout.SESSION;
    StoreSpec store = new StoreSpec(name, layout, format, Settings.checkOverrides(settings));
    SessionSpec spec = new SessionSpec(store, Retention.of(retentionPeriod), emitsOnClose);
    if (format != ValueFormat.HEADERS) {
      return new SessionSupplier(spec);
    }
    KafkaVersion.requireHeaders();
    return new WithHeaders(spec);
  }

  @Override
  public String name() {
    return spec.store().name();
  }

  @Override
  public final SessionStore<Bytes, byte[]> get() {
    return KafkaVersion.ASKS_FOR_RETENTION ? RetentionAwareStores.create(spec) : create();
  }

  SessionStore<Bytes, byte[]> create() {
    return new PackTreeSessionStore(spec);
  }

  @Override
  public String metricsScope() {
    return "packtree-session";
  }

  @Override
  public long segmentIntervalMs() {
    return spec.retention().segmentMs();
  }

  @Override
  public long retentionPeriod() {
    return spec.retention().periodMs();
  }

  /** Loads only on Kafka Streams 4.3 and later. */
  private static final class WithHeaders extends SessionSupplier
      implements HeadersBytesStoreSupplier {
    WithHeaders(SessionSpec spec) {
      super(spec);
    }

    @Override
    SessionStore<Bytes, byte[]> create() {
      return new PackTreeSessionStore.WithHeaders(spec);
    }
  }
}
