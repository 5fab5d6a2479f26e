package io.packtree.internal.engine.live;

import io.packtree.internal.engine.btree.PageSource;

/** A bounded piece of background work. It is planned under the store's lock. */
public interface Step {
  /**
   * Reads and writes pages without the lock, and changes nothing that the store can see. If a read
   * fails, the step can be planned again.
   */
  void prepare(PageSource pinned);

  /** If so, nothing else may change the main tree until it is installed. */
  default boolean replacesLeavesOfMain() {
    return false;
  }

  /** Makes the result part of the store, under the lock. */
  void install();
}
