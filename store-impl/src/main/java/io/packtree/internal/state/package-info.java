/**
 * One store's directory, from recovery to close, with its settings and commits. Internal: may
 * change in any release.
 */
@NullMarked
package io.packtree.internal.state;

import org.jspecify.annotations.NullMarked;
