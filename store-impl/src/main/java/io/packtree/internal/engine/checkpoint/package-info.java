/** Commits, and the manifests that make them durable. Internal: may change in any release. */
@NullMarked
package io.packtree.internal.engine.checkpoint;

import org.jspecify.annotations.NullMarked;
