package io.packtree.benchmarks;

import io.packtree.benchmarks.result.Recorder;
import java.util.List;

/** One peer's column of one table. Each of its parts runs in a JVM of its own. */
record Job(String table, String peer, List<Part> parts, Fixture fixture) {
  interface Part {
    void run(Recorder out) throws Exception;
  }

  Job(String table, String peer, List<Part> parts) {
    this(table, peer, parts, Fixture.FIXED_HEAP);
  }

  Job(String table, String peer, Part onlyPart) {
    this(table, peer, List.of(onlyPart));
  }

  String name() {
    return table + ": " + peer;
  }
}
