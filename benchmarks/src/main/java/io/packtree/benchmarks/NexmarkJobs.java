package io.packtree.benchmarks;

import io.packtree.benchmarks.nexmark.query.Query;
import io.packtree.benchmarks.nexmark.run.Cluster;
import io.packtree.benchmarks.nexmark.run.Guarantee;
import io.packtree.benchmarks.nexmark.run.NexmarkSuite;
import io.packtree.benchmarks.nexmark.run.Run;
import io.packtree.benchmarks.result.Recorder;
import io.packtree.benchmarks.store.Effort;
import io.packtree.benchmarks.store.Peer;
import java.util.ArrayList;
import java.util.List;

/** NEXMark's queries, each under both guarantees on three stores. */
final class NexmarkJobs {
  private NexmarkJobs() {}

  /** The jobs of a query follow each other, since they share its input. */
  static void addTo(List<Job> jobs, Effort effort) {
    Cluster cluster = new Cluster();
    for (Query query : Query.values()) {
      for (Guarantee guarantee : Guarantee.values()) {
        for (Peer peer : List.of(Peer.PACKTREE, Peer.ROCKSDB, Peer.IN_MEMORY)) {
          Run run = new Run(query, guarantee, peer, effort);
          List<Job.Part> parts =
              List.of(out -> NexmarkSuite.process(run, out), out -> NexmarkSuite.restore(run, out));
          jobs.add(new Job(run.table(), peer.label(), parts, new OnCluster(cluster, run)));
        }
      }
    }
  }

  private record OnCluster(Cluster cluster, Run run) implements Fixture {
    @Override
    public List<String> prepare() throws Exception {
      List<String> flags = new ArrayList<>(run.heapFlags());
      flags.add(NexmarkSuite.brokerFlag(cluster.prepare(run)));
      return flags;
    }

    @Override
    public void check(Recorder out) throws Exception {
      cluster.check(run, out);
    }

    @Override
    public void release() {
      cluster.close();
    }
  }
}
