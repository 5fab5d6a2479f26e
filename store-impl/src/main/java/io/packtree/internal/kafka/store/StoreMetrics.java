package io.packtree.internal.kafka.store;

import io.packtree.internal.engine.database.Database;
import io.packtree.internal.engine.database.Statistics;
import io.packtree.internal.engine.file.ClosedException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.MetricName;
import org.apache.kafka.common.metrics.MeasurableStat;
import org.apache.kafka.common.metrics.MetricConfig;
import org.apache.kafka.common.metrics.Sensor;
import org.apache.kafka.streams.StreamsMetrics;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.jspecify.annotations.Nullable;

/**
 * An open store's metrics in Kafka's registry. They exist only while the store's directory is
 * locked, so two openings of one store never compete for the names.
 */
final class StoreMetrics {
  private static final String GROUP = "stream-state-metrics";
  private static final long PATIENCE_MS = 10;

  /** A reporter reads all metrics in a row, and should wait for a busy store only once. */
  private static final long BUSY_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final StreamsMetrics registry;
  private final Sensor sensor;
  private final Database database;

  private volatile Statistics latest;
  private volatile long busyUntilNanos = System.nanoTime();

  private StoreMetrics(StreamsMetrics registry, Map<String, String> tags, Database database) {
    this.registry = registry;
    this.database = database;
    latest = database.statistics();
    sensor = registry.addSensor("packtree" + tags.values(), Sensor.RecordingLevel.INFO);
    try {
      for (StoreMetric metric : StoreMetric.ALL) {
        sensor.add(
            new MetricName(metric.name(), GROUP, metric.description(), tags), new Gauge(metric));
      }
    } catch (RuntimeException e) {
      remove();
      throw e;
    }
  }

  /** Returns null if the context has no registry, as those of tests may not. */
  static @Nullable StoreMetrics register(
      StateStoreContext context, String store, Database database) {
    StreamsMetrics registry = context.metrics();
    if (registry == null) {
      return null;
    }
    Map<String, String> tags = new LinkedHashMap<>();
    tags.put("thread-id", Thread.currentThread().getName());
    tags.put("task-id", String.valueOf(context.taskId()));
    tags.put("packtree-state-id", store);
    return new StoreMetrics(registry, tags, database);
  }

  void remove() {
    registry.removeSensor(sensor);
  }

  /** The present figures or, while the store is in the middle of long work, the last ones read. */
  private Statistics read() {
    boolean busy = System.nanoTime() - busyUntilNanos < 0;
    Statistics present = database.statisticsWithin(busy ? 0 : PATIENCE_MS);
    if (present != null) {
      latest = present;
    } else if (!busy) {
      busyUntilNanos = System.nanoTime() + BUSY_NANOS;
    }
    return latest;
  }

  /** The public API has no gauges, but a sensor takes a statistic that ignores its records. */
  private final class Gauge implements MeasurableStat {
    private final StoreMetric metric;

    Gauge(StoreMetric metric) {
      this.metric = metric;
    }

    @Override
    public double measure(MetricConfig config, long nowMs) {
      try {
        return metric.value().applyAsDouble(read());
      } catch (ClosedException e) {
        return Double.NaN;
      }
    }

    @Override
    public void record(MetricConfig config, double value, long timeMs) {}
  }
}
