/**
 * Entries a block at a time and as numbers, which is how aggregates read them. Internal: may change
 * in any release.
 */
@NullMarked
package io.packtree.internal.engine.batch;

import org.jspecify.annotations.NullMarked;
