package io.packtree.benchmarks.suite;

import static io.packtree.benchmarks.store.Steps.expect;

import io.packtree.benchmarks.data.Shuffle;
import io.packtree.benchmarks.result.Recorder;
import io.packtree.benchmarks.store.Effort;
import io.packtree.benchmarks.store.Peer;
import io.packtree.examples.internal.EventTopic;
import io.packtree.examples.internal.LocalBroker;
import io.packtree.examples.internal.TotalsApplication;
import io.packtree.examples.internal.TotalsApplication.Total;
import io.packtree.streams.PackTreeDslStoreSuppliers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers.RocksDBDslStoreSuppliers;

/** The demo's application, counting: Streams and a broker share the processors with the store. */
public final class BrokerSuite {
  private static final int IDS = 2_000_000;
  private static final long START_MS = 1_767_225_600_000L;

  private BrokerSuite() {}

  /** Compares PackTree or RocksDB. */
  public static void run(Setup setup) throws Exception {
    Peer peer = setup.peer();
    Effort effort = setup.effort();
    Path directory = Files.createTempDirectory("packtree-benchmark");
    try (LocalBroker broker = LocalBroker.start(directory.resolve("broker"))) {
      run(
          peer,
          new EventTopic(broker.address(), "warm-up"),
          IDS / effort.warmUp().sizeDivisor(),
          directory,
          Recorder.NONE);
      run(
          peer,
          new EventTopic(broker.address(), "events"),
          IDS / effort.sizeDivisor(),
          directory,
          setup.out());
    } finally {
      Utils.delete(directory.toFile());
    }
  }

  /** Every id comes once, in random order, and the lowest fifth of them a second time. */
  private static void run(Peer peer, EventTopic topic, int ids, Path directory, Recorder out)
      throws ExecutionException, InterruptedException {
    int events = ids + ids / 5;
    Shuffle order = new Shuffle(events);
    topic.publish(events, i -> new EventTopic.Entry(order.at(i) % ids, START_MS + i, 0));
    Class<?> suppliers =
        peer == Peer.PACKTREE ? PackTreeDslStoreSuppliers.class : RocksDBDslStoreSuppliers.class;
    Properties settings =
        topic.settings(topic.name(), suppliers.getName(), directory.resolve("state"));
    settings.putAll(peer.properties());

    try (TotalsApplication application =
        new TotalsApplication(topic.name(), events, Total.EVENTS, settings)) {
      out.record(
          "processing", "ns a record", application.process(done -> {}).toNanos() / (double) events);
    }
    try (TotalsApplication application =
        new TotalsApplication(topic.name(), events, Total.EVENTS, settings)) {
      double restoreNs = application.loseStateAndRestore(done -> {}).toNanos();
      Map<Long, Long> counts = application.queryAll();
      expect(counts.size() == ids, "number of ids");
      counts.forEach((id, count) -> expect(id < ids && count == (id < ids / 5 ? 2 : 1), "count"));
      out.record("restore", "ns a record", restoreNs / events);
    }
  }
}
