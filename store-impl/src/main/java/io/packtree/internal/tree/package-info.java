/**
 * The copy-on-write B+tree, its snapshots and bulk loading. Internal: may change in any release.
 */
@NullMarked
package io.packtree.internal.tree;

import org.jspecify.annotations.NullMarked;
