package io.packtree.internal.kafka.windows;

import io.packtree.internal.kafka.spec.StoreSpec;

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
