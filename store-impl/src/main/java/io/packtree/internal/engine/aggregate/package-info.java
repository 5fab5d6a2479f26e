/**
 * Counts, sums and rankings over a snapshot, a block at a time. Internal: may change in any
 * release.
 */
@NullMarked
package io.packtree.internal.engine.aggregate;

import org.jspecify.annotations.NullMarked;
