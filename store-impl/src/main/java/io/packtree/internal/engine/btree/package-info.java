/** One copy-on-write B+tree and its cursors. Internal: may change in any release. */
@NullMarked
package io.packtree.internal.engine.btree;

import org.jspecify.annotations.NullMarked;
