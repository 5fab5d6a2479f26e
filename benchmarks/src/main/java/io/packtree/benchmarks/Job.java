package io.packtree.benchmarks;

import io.packtree.benchmarks.result.Recorder;

/** One peer's column of one table. Each runs in a JVM of its own. */
record Job(String table, String peer, Work work) {
  interface Work {
    void run(Recorder out) throws Exception;
  }

  String name() {
    return table + ": " + peer;
  }
}
