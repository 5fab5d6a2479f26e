/** Window and session stores. Internal: may change in any release. */
@NullMarked
package io.packtree.internal.windows;

import org.jspecify.annotations.NullMarked;
