/**
 * Helpers for threads, the JIT compiler and the processor's caches. Internal: may change in any
 * release.
 */
@NullMarked
package io.packtree.internal.engine.jvm;

import org.jspecify.annotations.NullMarked;
