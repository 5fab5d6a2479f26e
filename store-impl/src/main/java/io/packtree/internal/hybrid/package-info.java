/**
 * The stage, the runs and the main tree as one index, and the merging between them. Internal: may
 * change in any release.
 */
@NullMarked
package io.packtree.internal.hybrid;

import org.jspecify.annotations.NullMarked;
