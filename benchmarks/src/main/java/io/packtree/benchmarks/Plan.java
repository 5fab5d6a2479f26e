package io.packtree.benchmarks;

import io.packtree.benchmarks.data.KeyShape;
import io.packtree.benchmarks.data.ValueShape;
import io.packtree.benchmarks.store.Effort;
import io.packtree.benchmarks.store.KeyValueSuite;
import io.packtree.benchmarks.store.Peer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Everything that is measured, in the order of the report. */
final class Plan {
  static final String COUNTS = "4M clustered Long keys, timestamped counts";
  static final String TEXT = "1M text keys, 250-byte values";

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
                    "Counts by " + keys.label(),
                    peer,
                    keys,
                    ValueShape.TIMESTAMPED_COUNT,
                    2 * MILLION,
                    false));
      }
    }
  }

  private void addKeyValue(
      String table, Peer peer, KeyShape keys, ValueShape values, int size, boolean thorough) {
    jobs.add(
        new Job(
            table,
            peer.label(),
            out ->
                KeyValueSuite.run(
                    peer,
                    n -> keys.dataset(n, values, dataDirectory),
                    size,
                    thorough,
                    effort,
                    out)));
  }
}
