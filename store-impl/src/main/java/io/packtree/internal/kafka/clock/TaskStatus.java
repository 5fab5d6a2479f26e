package io.packtree.internal.kafka.clock;

import io.packtree.internal.kafka.directory.StoreSite;
import io.packtree.internal.kafka.directory.StreamsInternals;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.Metric;
import org.apache.kafka.common.MetricName;
import org.apache.kafka.streams.processor.internals.StreamTask;
import org.apache.kafka.streams.processor.internals.Task;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** How a store's task stands to its topics. Where Streams does not tell, the answer is no. */
public final class TaskStatus {
  private static final Logger LOG = LoggerFactory.getLogger(TaskStatus.class);

  /** Half of Streams' transaction timeout, since a transaction may be open during the wait. */
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(5);

  private static final String SILENCE_METRIC = "last-heartbeat-seconds-ago";

  /** Kafka's default session timeout, after which the group gives a member's tasks to others. */
  private static final double LONGEST_SILENCE_SECONDS = 45;

  private final StoreSite site;
  private final boolean followsAnInput;
  private @Nullable Metric silence;

  public TaskStatus(StoreSite site) {
    this.site = site;
    this.followsAnInput = site.readsFrom(site.topic());
  }

  /**
   * Whether the store has all that its changelog has, because the task runs and is the only writer.
   * A standby that gets no record may be paused or cut off, so it never counts. For one thread at a
   * time, which may be any.
   */
  public boolean isUpToDate() {
    if (site.isGlobal()) {
      return StreamsInternals.hasStarted(site);
    }
    StreamTask task = StreamsInternals.activeTask(site);
    try {
      return task != null
          && task.state() == Task.State.RUNNING
          && !(followsAnInput && task.hasRecordsQueued())
          && isInItsGroup(task);
    } catch (LinkageError | RuntimeException e) {
      return false;
    }
  }

  /**
   * A thread that hangs or is cut off from the brokers does not learn that its tasks have moved.
   */
  private boolean isInItsGroup(StreamTask task) {
    Consumer<?, ?> consumer = silence == null ? StreamsInternals.consumerOf(task) : null;
    if (consumer != null) {
      for (Map.Entry<MetricName, ? extends Metric> metric : consumer.metrics().entrySet()) {
        if (metric.getKey().name().equals(SILENCE_METRIC)) {
          silence = metric.getValue();
        }
      }
    }
    return silence == null
        || ((Number) silence.metricValue()).doubleValue() < LONGEST_SILENCE_SECONDS;
  }

  /**
   * Whether the task began without a stream time, as after a reset of its offsets. Only for the
   * stream thread, and seldom: it asks the broker, through the task's own consumer.
   */
  static boolean hasNoCommittedTime(StoreSite site) {
    StreamTask task = StreamsInternals.activeTask(site);
    Consumer<?, ?> consumer = task == null ? null : StreamsInternals.consumerOf(task);
    try {
      return task != null
          && consumer != null
          && consumer.committed(task.inputPartitions(), LONGEST_WAIT).values().stream()
              .allMatch(committed -> committed == null || committed.metadata().isEmpty());
    } catch (LinkageError | RuntimeException e) {
      LOG.warn(
          "Cannot tell whether the input offsets of store {} were reset. If they were, entries that"
              + " had expired are back until the stream time has caught up.",
          site.name(),
          e);
      return false;
    }
  }

  /** Whether the last restored batch left no lag. For the thread that restores. */
  public boolean hasRestoredToTheEnd() {
    StreamsInternals.ChangelogState state = StreamsInternals.changelogState(site);
    return state != null
        && state.offset() != null
        && state.endOffset() != null
        && state.offset() >= state.endOffset();
  }
}
