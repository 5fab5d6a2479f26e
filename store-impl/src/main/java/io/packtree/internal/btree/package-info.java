/** One copy-on-write B+tree and its cursors. Internal: may change in any release. */
@NullMarked
package io.packtree.internal.btree;

import org.jspecify.annotations.NullMarked;
