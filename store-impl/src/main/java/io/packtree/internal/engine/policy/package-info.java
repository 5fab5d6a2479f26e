/**
 * What the background does when, and when a writer waits for it. Internal: may change in any
 * release.
 */
@NullMarked
package io.packtree.internal.engine.policy;

import org.jspecify.annotations.NullMarked;
