/**
 * Compressed keys and values over a byte array, with no I/O. Internal: may change in any release.
 */
@NullMarked
package io.packtree.internal.engine.leaf;

import org.jspecify.annotations.NullMarked;
