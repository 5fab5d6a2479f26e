/** Counts, sums and rankings over a snapshot, a block at a time. Not for use outside PackTree. */
@NullMarked
package io.packtree.internal.aggregate;

import org.jspecify.annotations.NullMarked;
