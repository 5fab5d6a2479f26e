package io.packtree.benchmarks.nexmark.run;

import java.time.Duration;
import java.time.Instant;
import java.util.Properties;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.CloseOptions.GroupMembershipOperation;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.apache.kafka.streams.processor.StateRestoreListener;

/** A Streams application whose every wait ends, also if the application dies or crawls. */
final class Application implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(5);
  private static final Duration PATIENCE_TO_CLOSE = Duration.ofMinutes(1);
  private static final long LOOK_EVERY_MS = 20;

  private final KafkaStreams streams;
  private final CompletableFuture<Throwable> failure = new CompletableFuture<>();

  Application(Topology topology, Properties settings) {
    streams = new KafkaStreams(topology, settings);
    streams.setUncaughtExceptionHandler(
        cause -> {
          failure.complete(cause);
          return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
        });
  }

  void start() {
    streams.start();
  }

  void startAndTell(StateRestoreListener listener) {
    streams.setGlobalStateRestoreListener(listener);
    start();
  }

  boolean isRunning() {
    return streams.state() == KafkaStreams.State.RUNNING;
  }

  void await(String goal, Callable<Boolean> reached) throws Exception {
    Instant deadline = Instant.now().plus(PATIENCE);
    HeapWatch heap = new HeapWatch();
    while (!reached.call()) {
      heap.check();
      if (failure.isDone() || streams.state().hasStartedOrFinishedShuttingDown()) {
        throw new IllegalStateException(
            "The application died before " + goal, failure.getNow(null));
      }
      if (Instant.now().isAfter(deadline)) {
        throw new IllegalStateException("Waited " + PATIENCE.toMinutes() + " minutes for " + goal);
      }
      Thread.sleep(LOOK_EVERY_MS);
    }
  }

  /** Leaves the group, or the next instance would wait for this one's session to time out. */
  @Override
  public void close() {
    if (!streams.close(
        CloseOptions.groupMembershipOperation(GroupMembershipOperation.LEAVE_GROUP)
            .withTimeout(PATIENCE_TO_CLOSE))) {
      throw new IllegalStateException("The application did not close");
    }
  }
}
