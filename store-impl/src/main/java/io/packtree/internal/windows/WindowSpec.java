package io.packtree.internal.windows;

import io.packtree.internal.state.StoreSpec;

/**
 * What a supplier decides about a window store.
 *
 * @param byTime whether results for several keys come in order of time, as emit-on-close needs
 */
record WindowSpec(
    StoreSpec store, Retention retention, long sizeMs, boolean retainDuplicates, boolean byTime) {}
