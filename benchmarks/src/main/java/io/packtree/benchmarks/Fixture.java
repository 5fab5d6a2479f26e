package io.packtree.benchmarks;

import io.packtree.benchmarks.result.Recorder;
import java.util.List;

/** What surrounds a job's JVMs. It runs in the JVM that starts them, and so is not measured. */
interface Fixture {
  /** For a job that needs only a heap, whose pages are not to be faulted in on the clock. */
  Fixture FIXED_HEAP = () -> List.of("-Xms1g", "-Xmx1g", "-XX:+AlwaysPreTouch");

  /** Gets ready for the job, and returns the flags for its JVMs. */
  List<String> prepare() throws Exception;

  /** Follows the job's last part, and throws if the job's results are wrong. */
  default void check(Recorder out) throws Exception {}

  /** Follows the last of all jobs, so that they can share what is slow to set up. */
  default void release() {}
}
