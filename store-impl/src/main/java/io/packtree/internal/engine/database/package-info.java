/**
 * One store's lock, commits, snapshots and background work. Internal: may change in any release.
 */
@NullMarked
package io.packtree.internal.engine.database;

import org.jspecify.annotations.NullMarked;
