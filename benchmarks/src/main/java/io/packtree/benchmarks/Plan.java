package io.packtree.benchmarks;

import io.packtree.benchmarks.data.Dataset;
import io.packtree.benchmarks.data.KeyShape;
import io.packtree.benchmarks.data.ValueShape;
import io.packtree.benchmarks.result.Recorder;
import io.packtree.benchmarks.store.AggregateSuite;
import io.packtree.benchmarks.store.BrokerSuite;
import io.packtree.benchmarks.store.Effort;
import io.packtree.benchmarks.store.GrowthSuite;
import io.packtree.benchmarks.store.KeyValueSuite;
import io.packtree.benchmarks.store.Peer;
import io.packtree.benchmarks.store.WindowSuite;
import io.packtree.codecs.Codec;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/** Everything that is measured, in the order of the report. */
final class Plan {
  private static final String COUNTS = "4M clustered Long keys, timestamped counts";
  private static final String TEXT = "1M text keys, 250-byte values";

  /** The tables that get a chart, and its file. */
  static final Map<String, String> CHARTS = Map.of(COUNTS, "counts.png", TEXT, "text.png");

  private static final String SHAPES = "Up to 1M counts by ";
  private static final int MILLION = 1_000_000;
  private static final List<Peer> RIVALS = List.of(Peer.PACKTREE, Peer.ROCKSDB);

  private final Effort effort;
  private final Path dataDirectory;
  private final List<Job> jobs = new ArrayList<>();

  private Plan(Effort effort, Path dataDirectory) {
    this.effort = effort;
    this.dataDirectory = dataDirectory;
  }

  static List<Job> jobs(Effort effort, Path dataDirectory) {
    Plan plan = new Plan(effort, dataDirectory);
    plan.addKeyValueStores();
    plan.addRivalries();
    plan.addCodecsInTheTree();
    CodecJobs.addTo(plan.jobs, effort);
    return plan.jobs;
  }

  private void addKeyValueStores() {
    for (Peer peer : Peer.values()) {
      addKeyValue(COUNTS, peer, KeyShape.LONGS, ValueShape.TIMESTAMPED_COUNT, 4 * MILLION, true);
    }
    for (Peer peer : Peer.values()) {
      addKeyValue(TEXT, peer, KeyShape.TEXT, ValueShape.TEXT, MILLION, true);
    }
    for (KeyShape keys : KeyShape.values()) {
      if (keys != KeyShape.LONGS && keys.fileIn(dataDirectory).map(Files::exists).orElse(true)) {
        RIVALS.forEach(
            peer ->
                addKeyValue(
                    SHAPES + keys.label(),
                    peer,
                    keys,
                    ValueShape.TIMESTAMPED_COUNT,
                    MILLION,
                    false));
      }
    }
  }

  private void addRivalries() {
    addRivalry(
        "Window stores, 1.5M events over 100K Long keys",
        (peer, out) -> WindowSuite.run(peer, effort, out));
    addRivalry(
        "count() on a real broker, 2.4M events over 2M ids",
        (peer, out) -> BrokerSuite.run(peer, effort, out));
    addRivalry(
        "Aggregate over 4M counts",
        (peer, out) -> AggregateSuite.sumOfCounts(peer, 4 * MILLION, effort, out));
    addRivalry(
        "Growth: 400K and 4M text entries in 98 MiB",
        (peer, out) ->
            GrowthSuite.run(
                peer,
                Peer.MEMORY_BYTES,
                dataset(KeyShape.TEXT, ValueShape.TEXT),
                400_000,
                effort,
                out));
    jobs.add(
        new Job(
            "Growth: 3.6M and 36M counts in 16 MiB",
            Peer.PACKTREE.label(),
            out ->
                GrowthSuite.run(
                    Peer.PACKTREE,
                    16 << 20,
                    dataset(KeyShape.LONGS, ValueShape.TIMESTAMPED_COUNT),
                    3_600_000,
                    effort,
                    out)));
  }

  private interface PeerWork {
    void run(Peer peer, Recorder out) throws Exception;
  }

  private void addRivalry(String table, PeerWork work) {
    RIVALS.forEach(peer -> jobs.add(new Job(table, peer.label(), out -> work.run(peer, out))));
  }

  private void addCodecsInTheTree() {
    for (Codec codec : Codec.values()) {
      jobs.add(
          new Job(
              "Codecs in the tree, 16M keys of the paper's data",
              codec.label(),
              out -> AggregateSuite.inTree(codec, 16 * MILLION, effort, out)));
    }
  }

  private IntFunction<Dataset> dataset(KeyShape keys, ValueShape values) {
    return size -> keys.dataset(size, values, dataDirectory);
  }

  private void addKeyValue(
      String table, Peer peer, KeyShape keys, ValueShape values, int size, boolean thorough) {
    jobs.add(
        new Job(
            table,
            peer.label(),
            out -> KeyValueSuite.run(peer, dataset(keys, values), size, thorough, effort, out)));
  }
}
