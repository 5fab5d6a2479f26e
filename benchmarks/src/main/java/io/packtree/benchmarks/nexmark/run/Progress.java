package io.packtree.benchmarks.nexmark.run;

import io.packtree.benchmarks.measure.Usage;
import io.packtree.benchmarks.nexmark.event.Event;
import io.packtree.benchmarks.nexmark.event.Kind;
import io.packtree.benchmarks.nexmark.query.Sources;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ContextualFixedKeyProcessor;
import org.apache.kafka.streams.processor.api.FixedKeyProcessorContext;
import org.apache.kafka.streams.processor.api.FixedKeyRecord;

/**
 * Counts the records that a topology takes from its sources. Once it has had them all, and whenever
 * it then has nothing to do, this asks for a commit. The record cache would otherwise hold the last
 * results back for the commit interval of 30 seconds, at each stage of the query.
 */
final class Progress implements Sources {
  private static final Duration LOOK_EVERY = Duration.ofMillis(20);

  /** When the first record came, and on which thread. */
  record Start(long timeNs, Usage usage, long threadId, long threadProcessorNs) {
    @SuppressWarnings("deprecation") // Thread.threadId() needs Java 19.
    static Start now() {
      return new Start(
          System.nanoTime(),
          Usage.now(),
          Thread.currentThread().getId(),
          ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime());
    }

    long threadProcessorNsSince() {
      return ManagementFactory.getThreadMXBean().getThreadCpuTime(threadId) - threadProcessorNs;
    }
  }

  private final Sources sources;
  private final long expected;
  private final AtomicLong records = new AtomicLong();
  private final CompletableFuture<Start> start = new CompletableFuture<>();
  private volatile boolean idle;

  Progress(Sources sources, long expected) {
    this.sources = sources;
    this.expected = expected;
  }

  @Override
  public <V extends Event> KStream<Long, V> stream(Kind kind, Class<V> type) {
    return sources.stream(kind, type).processValues(() -> new Counter<V>());
  }

  CompletableFuture<Start> start() {
    return start;
  }

  long records() {
    return records.get();
  }

  /** Whether the input has been read, and the thread had nothing to do when it last looked. */
  boolean isIdle() {
    return idle;
  }

  private final class Counter<V> extends ContextualFixedKeyProcessor<Long, V, V> {
    private double processedBefore;

    @Override
    public void init(FixedKeyProcessorContext<Long, V> context) {
      super.init(context);
      context.schedule(LOOK_EVERY, PunctuationType.WALL_CLOCK_TIME, now -> commitIfIdle());
    }

    @Override
    public void process(FixedKeyRecord<Long, V> record) {
      if (records.incrementAndGet() == 1) {
        start.complete(Start.now());
      }
      context().forward(record);
    }

    private void commitIfIdle() {
      if (records.get() >= expected) {
        double processed = processedByAllTasks();
        idle = processed == processedBefore;
        processedBefore = processed;
        if (idle) {
          context().commit();
        }
      }
    }

    private double processedByAllTasks() {
      return context().metrics().metrics().entrySet().stream()
          .filter(metric -> metric.getKey().name().equals("process-total"))
          .filter(metric -> metric.getKey().group().equals("stream-thread-metrics"))
          .mapToDouble(metric -> (Double) metric.getValue().metricValue())
          .findAny()
          .orElseThrow();
    }
  }
}
