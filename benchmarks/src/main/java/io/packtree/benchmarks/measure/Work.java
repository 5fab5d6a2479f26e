package io.packtree.benchmarks.measure;

import java.util.List;

/** Steps that are done a batch at a time, so that input is made and checked off the clock. */
public interface Work {
  /** Does at least one step and at most {@code limit}, and returns how many. */
  int runBatch(Stopwatch watch, long limit);

  /** A batch of each in turn, as a stream thread serves its tasks. */
  static Work inTurn(List<Work> all) {
    return new Work() {
      private int next;

      @Override
      public int runBatch(Stopwatch watch, long limit) {
        Work work = all.get(next);
        next = (next + 1) % all.size();
        return work.runBatch(watch, limit);
      }
    };
  }
}
