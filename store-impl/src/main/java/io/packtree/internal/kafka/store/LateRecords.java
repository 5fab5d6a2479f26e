package io.packtree.internal.kafka.store;

import org.apache.kafka.common.metrics.Sensor;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.internals.metrics.StreamsMetricsImpl;
import org.apache.kafka.streams.processor.internals.metrics.TaskMetrics;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reports records that came too late for a store, where Kafka's own stores report them. */
public record LateRecords(String store, @Nullable Sensor droppedRecords) {
  private static final Logger LOG = LoggerFactory.getLogger(LateRecords.class);

  /** The task's sensor is not public API, so the store must work without it. */
  public static LateRecords of(String store, StateStoreContext context) {
    try {
      if (context.metrics() instanceof StreamsMetricsImpl metrics) {
        String thread = Thread.currentThread().getName();
        return new LateRecords(
            store, TaskMetrics.droppedRecordsSensor(thread, context.taskId().toString(), metrics));
      }
    } catch (LinkageError e) {
      LOG.warn("Store {} cannot count late records in the dropped-records metric.", store, e);
    }
    return new LateRecords(store, null);
  }

  public void report(long timeMs, long streamTimeMs) {
    LOG.warn(
        "Store {} dropped a record for time {}, which has expired at stream time {}.",
        store,
        timeMs,
        streamTimeMs);
    if (droppedRecords != null) {
      droppedRecords.record();
    }
  }
}
