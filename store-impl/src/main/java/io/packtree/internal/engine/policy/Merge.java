package io.packtree.internal.engine.policy;

/**
 * A merge that is due, of the trees from place {@code from} up to but without {@code to}. Place 0
 * is the main tree, which is only ever merged with all runs.
 *
 * @param sweeps whether to look at every leaf of the main tree, and not only at those that the runs
 *     change
 */
public record Merge(Reason reason, int from, int to, boolean sweeps) {
  /** Why it is due. */
  public enum Reason {
    /** There are too many runs. */
    RUNS,
    /** Expired entries or old dictionaries have to go. */
    REQUEST,
    /** It gives back enough space to pay for itself. */
    SPACE,
    /** Reads have spent more on the runs than it costs. */
    READS,
    /** Writes could edit the main tree afterwards. */
    EDITING,
    /** The store has nothing else to do. */
    REST
  }
}
