/**
 * A store's layers at one moment, and reading them as one map. Internal: may change in any release.
 */
@NullMarked
package io.packtree.internal.engine.view;

import org.jspecify.annotations.NullMarked;
