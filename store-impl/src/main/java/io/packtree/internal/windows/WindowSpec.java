package io.packtree.internal.windows;

import io.packtree.internal.state.StoreSpec;

/** What a supplier decides about a window store. */
record WindowSpec(
    StoreSpec store,
    Retention retention,
    long sizeMs,
    boolean retainDuplicates,
    WindowOrder order) {

  /** Whether the store has an index by time. */
  boolean byTime() {
    return order != WindowOrder.BY_KEY;
  }
}
