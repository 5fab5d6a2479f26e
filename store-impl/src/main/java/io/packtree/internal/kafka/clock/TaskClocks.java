package io.packtree.internal.kafka.clock;

import org.apache.kafka.streams.processor.RecordContext;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.processor.internals.InternalProcessorContext;
import org.apache.kafka.streams.processor.internals.ProcessorContextImpl;
import org.apache.kafka.streams.processor.internals.Task.TaskType;
import org.jspecify.annotations.Nullable;

/**
 * The times that a store's task can tell. Each is negative if it cannot. A thread that runs a query
 * may read one that is a moment old.
 */
record TaskClocks(StateStoreContext context) {
  static final long UNKNOWN = -1;

  /** Streams commits it with the input offsets, so it outlives the store's files. */
  long streamTimeMs() {
    try {
      return context instanceof InternalProcessorContext<?, ?> task
              && task.taskType() == TaskType.ACTIVE
          ? task.currentStreamTimeMs()
          : UNKNOWN;
    } catch (RuntimeException e) {
      // The task is changing its role, or is only a stand-in, as within KafkaStreams.start().
      return UNKNOWN;
    }
  }

  /** Whether it has one whenever it processes records, though maybe not now. */
  boolean keepsStreamTime() {
    return context instanceof ProcessorContextImpl || streamTimeMs() >= 0;
  }

  /** As of the last record or punctuation. In a test driver it is the driver's own. */
  long wallClockMs() {
    return context instanceof InternalProcessorContext<?, ?>
        ? ((ProcessingContext) context).currentSystemTimeMs()
        : UNKNOWN;
  }

  /** The timestamp of the input record that is being processed. */
  long inputTimeMs() {
    RecordContext current = current();
    return current == null || current.topic() == null ? UNKNOWN : current.timestamp();
  }

  /** The timestamp that the changelog gives a write, also in a punctuation. */
  long writeTimeMs() {
    RecordContext current = current();
    // The test driver makes up a record at time 0 for a store that a test fills.
    return current == null || (current.topic() == null && current.timestamp() == 0)
        ? UNKNOWN
        : current.timestamp();
  }

  private @Nullable RecordContext current() {
    RecordMetadata metadata = context.recordMetadata().orElse(null);
    return metadata instanceof RecordContext current ? current : null;
  }
}
