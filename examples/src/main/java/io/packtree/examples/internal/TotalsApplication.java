package io.packtree.examples.internal;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.CloseOptions.GroupMembershipOperation;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StoreQueryParameters;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KGroupedStream;
import org.apache.kafka.streams.kstream.KTable;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.processor.StateRestoreListener;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.QueryableStoreTypes;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;

/** One run of an ordinary Kafka Streams application that keeps a total for each id. */
public final class TotalsApplication implements AutoCloseable {
  private static final String STORE = "totals";
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private final KafkaStreams streams;
  private final long eventCount;
  private final AtomicLong processed = new AtomicLong();
  private final AtomicLong restored = new AtomicLong();

  // Each of these holds the System.nanoTime() at which it happened.
  private final CompletableFuture<Long> restoreStarted = new CompletableFuture<>();
  private final CompletableFuture<Long> running = new CompletableFuture<>();
  private final CompletableFuture<Long> firstEvent = new CompletableFuture<>();
  private final CompletableFuture<Long> lastEvent = new CompletableFuture<>();
  private final CompletableFuture<Long> failure = new CompletableFuture<>();

  /** What is totalled. */
  public enum Total {
    AMOUNTS,
    EVENTS
  }

  /** Prepares to process the {@code eventCount} events of a topic. */
  public TotalsApplication(String topic, long eventCount, Total total, Properties settings) {
    this.eventCount = eventCount;
    StreamsBuilder builder = new StreamsBuilder();
    KGroupedStream<Long, Long> events =
        builder.stream(topic, Consumed.with(Serdes.Long(), Serdes.Long())).groupByKey();
    KTable<Long, Long> totals =
        total == Total.EVENTS
            ? events.count(Materialized.as(STORE))
            : events.reduce(Long::sum, Materialized.as(STORE));
    totals.toStream().foreach((id, soFar) -> countEvent());

    streams = new KafkaStreams(builder.build(), settings);
    streams.setGlobalStateRestoreListener(new RestoreWatch());
    streams.setStateListener(
        (state, previous) -> {
          if (state == KafkaStreams.State.RUNNING) {
            running.complete(System.nanoTime());
          }
        });
    streams.setUncaughtExceptionHandler(
        cause -> {
          failure.completeExceptionally(cause);
          return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
        });
  }

  /** Processes the topic, and returns the time from its first event to its last. */
  public Duration process(LongConsumer progress) throws ExecutionException, InterruptedException {
    streams.start();
    long end = await(lastEvent, processed, progress);
    return Duration.ofNanos(end - firstEvent.get());
  }

  /**
   * Deletes the local state and restores it. The time runs from the restore listener's start to the
   * first answer, not to the listener's end, so that it includes any work that a store puts off.
   */
  public Duration loseStateAndRestore(LongConsumer progress)
      throws ExecutionException, InterruptedException {
    streams.cleanUp();
    streams.start();
    await(running, restored, progress);
    try (KeyValueIterator<Long, Long> totals = store().all()) {
      if (!totals.hasNext() || !restoreStarted.isDone()) {
        throw new IllegalStateException("Nothing was restored from the changelog");
      }
      return Duration.ofNanos(System.nanoTime() - restoreStarted.get());
    }
  }

  /** Starts on the local state, and returns the time from the start to the first answer. */
  public Duration resume() throws ExecutionException, InterruptedException {
    long start = System.nanoTime();
    streams.start();
    await(running, restored, done -> {});
    try (KeyValueIterator<Long, Long> totals = store().all()) {
      if (!totals.hasNext() || restored.get() > 0) {
        throw new IllegalStateException("The local state was not used");
      }
      return Duration.ofNanos(System.nanoTime() - start);
    }
  }

  /** Reads every total with an interactive query. */
  public Map<Long, Long> queryAll() {
    Map<Long, Long> byId = new HashMap<>();
    try (KeyValueIterator<Long, Long> totals = store().all()) {
      totals.forEachRemaining(total -> byId.put(total.key, total.value));
    }
    return byId;
  }

  @Override
  public void close() {
    // Otherwise the next run would wait for this one's session to time out.
    streams.close(CloseOptions.groupMembershipOperation(GroupMembershipOperation.LEAVE_GROUP));
  }

  private ReadOnlyKeyValueStore<Long, Long> store() {
    return streams.store(
        StoreQueryParameters.fromNameAndType(STORE, QueryableStoreTypes.keyValueStore()));
  }

  private void countEvent() {
    long count = processed.incrementAndGet();
    if (count == 1) {
      firstEvent.complete(System.nanoTime());
    }
    if (count == eventCount) {
      lastEvent.complete(System.nanoTime());
    }
  }

  /** Waits for as long as {@code counter} moves, and reports it every second. */
  private long await(CompletableFuture<Long> moment, AtomicLong counter, LongConsumer progress)
      throws ExecutionException, InterruptedException {
    CompletableFuture<Long> outcome = moment.applyToEither(failure, nanos -> nanos);
    long seen = 0;
    for (long idleSeconds = 0; idleSeconds < PATIENCE.toSeconds(); idleSeconds++) {
      try {
        return outcome.get(1, SECONDS);
      } catch (TimeoutException stillWorking) {
        if (counter.get() > seen) {
          seen = counter.get();
          idleSeconds = 0;
          progress.accept(seen);
        }
      }
    }
    throw new IllegalStateException("The application stalled after " + seen + " records");
  }

  private final class RestoreWatch implements StateRestoreListener {
    @Override
    public void onRestoreStart(TopicPartition changelog, String store, long from, long to) {
      restoreStarted.complete(System.nanoTime());
    }

    @Override
    public void onBatchRestored(TopicPartition changelog, String store, long offset, long count) {
      restored.addAndGet(count);
    }

    @Override
    public void onRestoreEnd(TopicPartition changelog, String store, long total) {}
  }
}
