/**
 * Moving entries from the stage to runs, and from runs to the main tree. Internal: may change in
 * any release.
 */
@NullMarked
package io.packtree.internal.engine.merge;

import org.jspecify.annotations.NullMarked;
