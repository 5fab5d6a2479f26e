package io.packtree.benchmarks.nexmark.run;

import static io.packtree.benchmarks.store.Steps.expect;

import io.packtree.benchmarks.measure.Usage;
import io.packtree.benchmarks.result.Recorder;
import io.packtree.benchmarks.result.Rows;
import io.packtree.benchmarks.store.Peer;
import io.packtree.benchmarks.store.StoreDirectory;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.processor.StateRestoreListener;

/** The measured side of a {@link Run}. Each method is for a fresh JVM, beside a {@link Cluster}. */
public final class NexmarkSuite {
  private static final String BROKER_PROPERTY = "nexmark.broker";

  private NexmarkSuite() {}

  /** The JVM flag that tells this class where the broker is. */
  public static String brokerFlag(String address) {
    return "-D" + BROKER_PROPERTY + "=" + address;
  }

  /** Times the query from its first record until its last result is committed. */
  public static void process(Run run, Recorder out) throws Exception {
    long records = run.inputRecords();
    StreamsBuilder builder = new StreamsBuilder();
    Progress progress = define(run, builder);
    StoreDirectory state = new StoreDirectory();
    Progress.Start start;
    try (Admin admin = Admin.create(Map.of(AdminClientConfig.BOOTSTRAP_SERVERS_CONFIG, broker()));
        Application application = application(run, builder, state)) {
      Backlog backlog = new Backlog(admin, run);
      application.start();
      application.await("its first record", progress.start()::isDone);
      start = progress.start().get();
      out.begin();
      application.await("the end of its input", () -> progress.isIdle() && backlog.isEmpty());
      double elapsedNs = (double) (System.nanoTime() - start.timeNs());
      out.record(Rows.PROCESSING, "ns a record", elapsedNs / records);
      out.record("processing in all", "s", elapsedNs / 1e9);
      out.record("stream thread", "ns a record", start.threadProcessorNsSince() / (double) records);
      out.end(Rows.PROCESSING);
    }
    expect(progress.records() == records, "records were read twice, as after a failed commit");
    // After the close, so that it includes the writing that a store had put off.
    long processorNs = Usage.now().since(start.usage()).processorNs();
    out.record("processor", "ns a record", processorNs / (double) records);
    Usage.peakResidentBytes()
        .ifPresent(bytes -> out.record("peak resident memory", "MiB", bytes / 0x1p20));
    if (run.peer() != Peer.IN_MEMORY) {
      out.record("disk", "MiB", state.bytes() / 0x1p20);
      out.record(Rows.CACHE, "MiB", run.cacheBytes() / 0x1p20);
    }
  }

  /** Starts without local state, and times it from the first changelog until it is running. */
  public static void restore(Run run, Recorder out) throws Exception {
    StreamsBuilder builder = new StreamsBuilder();
    define(run, builder);
    RestoreWatch watch = new RestoreWatch();
    try (Application application = application(run, builder, new StoreDirectory())) {
      application.startAndTell(watch);
      application.await("its restore", watch.startNs::isDone);
      out.begin();
      application.await("the end of its restore", application::isRunning);
      out.record(Rows.RESTORE, "s", (System.nanoTime() - watch.startNs.get()) / 1e9);
      out.end(Rows.RESTORE);
      expect(watch.unfinished.get() == 0, "running before the end of the restore");
      expect(watch.records.get() > 0, "nothing was restored");
      out.record("restored", "records", watch.records.doubleValue());
    }
  }

  /** A restore needs the very same topology, since the stores are named by their places in it. */
  private static Progress define(Run run, StreamsBuilder builder) {
    Progress progress = new Progress(run.query().sourcesIn(builder), run.inputRecords());
    run.query().define(progress, run.resultTopic());
    return progress;
  }

  private static Application application(Run run, StreamsBuilder builder, StoreDirectory state) {
    return new Application(builder.build(), run.settings(broker(), state.root().toPath()));
  }

  private static String broker() {
    return Objects.requireNonNull(System.getProperty(BROKER_PROPERTY), "No broker was started");
  }

  private static final class RestoreWatch implements StateRestoreListener {
    final CompletableFuture<Long> startNs = new CompletableFuture<>();
    final AtomicInteger unfinished = new AtomicInteger();
    final AtomicLong records = new AtomicLong();

    @Override
    public void onRestoreStart(TopicPartition changelog, String store, long from, long to) {
      unfinished.incrementAndGet();
      startNs.complete(System.nanoTime());
    }

    @Override
    public void onBatchRestored(TopicPartition changelog, String store, long offset, long count) {}

    @Override
    public void onRestoreEnd(TopicPartition changelog, String store, long total) {
      records.addAndGet(total);
      unfinished.decrementAndGet();
    }
  }
}
