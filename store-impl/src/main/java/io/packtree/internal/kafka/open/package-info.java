/**
 * Opening a store, recovering it, and its commits until it closes. Internal: may change in any
 * release.
 */
@NullMarked
package io.packtree.internal.kafka.open;

import org.jspecify.annotations.NullMarked;
