/** Entries in memory, and ranges of their keys. Internal: may change in any release. */
@NullMarked
package io.packtree.internal.engine.entry;

import org.jspecify.annotations.NullMarked;
