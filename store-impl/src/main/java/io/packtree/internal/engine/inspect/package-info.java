/**
 * Reading, checking, measuring and copying a store from outside, even while it runs. Internal: may
 * change in any release.
 */
@NullMarked
package io.packtree.internal.engine.inspect;

import org.jspecify.annotations.NullMarked;
