package io.packtree.internal.kafka.windows;

import io.packtree.internal.kafka.spec.StoreSpec;

/**
 * What a supplier decides about a session store.
 *
 * @param byTime whether sessions can be found by their end alone, as emit-on-close needs
 */
record SessionSpec(StoreSpec store, Retention retention, boolean byTime) {}
