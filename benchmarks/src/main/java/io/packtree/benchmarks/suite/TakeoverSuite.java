package io.packtree.benchmarks.suite;

import static io.packtree.benchmarks.store.Steps.expect;

import io.packtree.benchmarks.data.Shuffle;
import io.packtree.benchmarks.result.Recorder;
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
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers.RocksDBDslStoreSuppliers;

/**
 * The two ways to PackTree's first answer after a switch: taking over RocksDB's files, and
 * restoring from a broker on the same machine. The changelog has one record for each key, as if
 * fully compacted, and only the takeover's time includes joining the group. Both favour the
 * restore.
 */
public final class TakeoverSuite {
  private static final int IDS = 4_000_000;
  private static final long START_MS = 1_767_225_600_000L;

  private TakeoverSuite() {}

  public static void run(Setup setup) throws Exception {
    Path directory = Files.createTempDirectory("packtree-benchmark");
    try (LocalBroker broker = LocalBroker.start(directory.resolve("broker"))) {
      int warmUpIds = IDS / setup.effort().warmUp().sizeDivisor();
      run(new EventTopic(broker.address(), "warm-up"), warmUpIds, directory, Recorder.NONE);
      run(new EventTopic(broker.address(), "events"), setup.scaled(IDS), directory, setup.out());
    } finally {
      Utils.delete(directory.toFile());
    }
  }

  private static void run(EventTopic topic, int ids, Path directory, Recorder out)
      throws Exception {
    Shuffle order = new Shuffle(ids);
    topic.publish(ids, i -> new EventTopic.Entry(order.at(i), START_MS + i, 0));
    Path state = directory.resolve("state-" + topic.name());
    try (TotalsApplication application = on(Peer.ROCKSDB, topic, ids, state)) {
      application.process(done -> {});
    }
    try (Stream<Path> files = Files.walk(state)) {
      out.record(
          "RocksDB's files", "MB", files.mapToLong(file -> file.toFile().length()).sum() / 1e6);
    }

    double takeoverMs;
    try (TotalsApplication application = on(Peer.PACKTREE, topic, ids, state)) {
      takeoverMs = application.resume().toMillis();
      check(application.queryAll(), ids);
    }
    try (TotalsApplication application = on(Peer.PACKTREE, topic, ids, state)) {
      double restoreMs = application.loseStateAndRestore(done -> {}).toMillis();
      check(application.queryAll(), ids);
      out.record("takeover", "ms", takeoverMs);
      out.record("restore from the broker", "ms", restoreMs);
      out.record("takeover over restore", "times", takeoverMs / restoreMs);
    }
  }

  private static TotalsApplication on(Peer peer, EventTopic topic, int ids, Path state) {
    Class<?> suppliers =
        peer == Peer.PACKTREE ? PackTreeDslStoreSuppliers.class : RocksDBDslStoreSuppliers.class;
    Properties settings = topic.settings(topic.name(), suppliers.getName(), state);
    settings.putAll(peer.properties());
    return new TotalsApplication(topic.name(), ids, Total.EVENTS, settings);
  }

  private static void check(Map<Long, Long> counts, int ids) {
    expect(counts.size() == ids, "number of ids");
    counts.forEach((id, count) -> expect(id < ids && count == 1, "count"));
  }
}
