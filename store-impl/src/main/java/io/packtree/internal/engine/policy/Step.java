package io.packtree.internal.engine.policy;

import io.packtree.internal.engine.btree.PageSource;

/** A bounded piece of background work. It is planned under the store's lock. */
public interface Step {
  /**
   * Reads and writes pages without the lock, and changes nothing that the store can see. If a read
   * fails, the step can be planned again.
   */
  void prepare(PageSource pinned);

  /** Whether it takes several times as long as other steps. */
  default boolean isLong() {
    return false;
  }

  /** Makes the result part of the store, under the lock. */
  void install();
}
