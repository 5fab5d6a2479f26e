/** The versioned key-value store. Not for use outside PackTree. */
@NullMarked
package io.packtree.internal.versioned;

import org.jspecify.annotations.NullMarked;
