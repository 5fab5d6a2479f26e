package io.packtree.internal.engine.policy;

import java.util.List;

/**
 * All that the {@link Policy} knows of a store.
 *
 * @param trees the main tree, then the runs from oldest to newest
 * @param garbageBytes overwritten and deleted entries
 * @param compressibleBytes what compressing the plain values would save
 * @param compressibleInMainBytes the main tree's part of that
 * @param unfinishedBytes leaves of the main tree that a {@link Finish#FULL} sweep might improve
 * @param tombstonesPassed by scans, since a merge last went round the keys
 * @param sweepsDue requests to drop expired entries or dictionaries
 * @param awaitsEditing whether writes would edit the main tree if it had no runs
 * @param stageEffort that of flushing a full stage
 */
public record Figures(
    Activity activity,
    List<Tree> trees,
    long garbageBytes,
    long compressibleBytes,
    long compressibleInMainBytes,
    long unfinishedBytes,
    long tombstonesPassed,
    long sweepsDue,
    boolean awaitsEditing,
    long stageEffort) {

  /**
   * One tree.
   *
   * @param effort that of rewriting it
   * @param readEffort what reads have spent on it as a run
   */
  public record Tree(long bytes, long effort, long readEffort) {}

  int runs() {
    return trees.size() - 1;
  }

  long mainBytes() {
    return trees.get(0).bytes;
  }

  long bytes() {
    long bytes = 0;
    for (Tree tree : trees) {
      bytes += tree.bytes;
    }
    return bytes;
  }

  /** That of rewriting all trees. */
  long effort() {
    long effort = 0;
    for (Tree tree : trees) {
      effort += tree.effort;
    }
    return effort;
  }
}
