/**
 * Pages, the pins that keep them, eviction and the memory budget. Internal: may change in any
 * release.
 */
@NullMarked
package io.packtree.internal.engine.cache;

import org.jspecify.annotations.NullMarked;
