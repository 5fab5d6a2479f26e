package io.packtree.benchmarks.nexmark.run;

import io.packtree.benchmarks.measure.Usage;
import io.packtree.benchmarks.nexmark.query.Query;
import io.packtree.benchmarks.result.Recorder;
import io.packtree.benchmarks.result.Rows;
import io.packtree.examples.internal.LocalBroker;
import io.packtree.examples.internal.Topics;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * The side of the runs that is not measured: one broker for all of them, each query's input, which
 * is loaded once, and the check of the results. The broker starts when the first run needs it.
 */
public final class Cluster implements AutoCloseable {
  private static final long SETTLING_NS = 2_000_000_000L;

  private record Started(Path directory, LocalBroker broker, Admin admin, Thread onInterrupt) {}

  private final Agreement agreement = new Agreement();
  private final Map<Query, Long> stateBytes = new EnumMap<>(Query.class);
  private @Nullable Started started;
  private @Nullable Query loaded;

  /** Leaves the broker with the run's input and an empty result topic, and returns its address. */
  public String prepare(Run run) throws Exception {
    Admin admin = started().admin();
    boolean hasInput = loaded == run.query();
    List<String> stale = new ArrayList<>(admin.listTopics().names().get());
    stale.removeIf(topic -> hasInput && run.inputTopics().contains(topic));
    admin.deleteTopics(stale).all().get();
    if (!hasInput) {
      for (String topic : run.inputTopics()) {
        Topics.create(admin, topic, 1);
      }
      client().publish(run.query(), run.generator());
      loaded = run.query();
    }
    Topics.create(admin, run.resultTopic(), 1);
    // The run is not to share the processors with collecting what the loading and checking left.
    System.gc();
    Usage.awaitQuiet(SETTLING_NS);
    return client().brokerAddress();
  }

  /** Compares the results with those of the query's other runs, and records the state's size. */
  public void check(Run run, Recorder out) throws Exception {
    Map<Bytes, byte[]> results = client().lastValues(run.resultTopic());
    agreement.check(run.query(), run.table() + ": " + run.peer().label(), results);
    Long bytes = stateBytes.get(run.query());
    if (bytes == null) {
      bytes = liveBytesInChangelogs(run);
      stateBytes.put(run.query(), bytes);
    }
    out.record(Rows.STATE, "MiB", bytes / 0x1p20);
    out.record("input", "records", (double) run.inputRecords());
    out.record("final results", "records", results.size());
  }

  /** The grace period outlasts the input, so nothing in a changelog has expired. */
  private long liveBytesInChangelogs(Run run) throws Exception {
    TopicClient client = client();
    return started().admin().listTopics().names().get().stream()
        .filter(run::isChangelog)
        .flatMap(changelog -> client.lastValues(changelog).entrySet().stream())
        .mapToLong(entry -> entry.getKey().get().length + entry.getValue().length)
        .sum();
  }

  private TopicClient client() throws Exception {
    return new TopicClient(started().broker().address());
  }

  private Started started() throws Exception {
    if (started == null) {
      Path directory = Files.createTempDirectory("packtree-benchmark");
      LocalBroker broker = LocalBroker.start(directory);
      Thread onInterrupt = new Thread(() -> remove(broker, directory));
      Runtime.getRuntime().addShutdownHook(onInterrupt);
      Admin admin =
          Admin.create(Map.of(AdminClientConfig.BOOTSTRAP_SERVERS_CONFIG, broker.address()));
      started = new Started(directory, broker, admin, onInterrupt);
    }
    return started;
  }

  @Override
  public void close() {
    if (started != null) {
      Runtime.getRuntime().removeShutdownHook(started.onInterrupt());
      started.admin().close();
      remove(started.broker(), started.directory());
      started = null;
      loaded = null;
    }
  }

  private static void remove(LocalBroker broker, Path directory) {
    broker.close();
    try {
      Utils.delete(directory.toFile());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
