/** Stores and their peers, driven as Streams drives them. */
@NullMarked
package io.packtree.benchmarks.store;

import org.jspecify.annotations.NullMarked;
