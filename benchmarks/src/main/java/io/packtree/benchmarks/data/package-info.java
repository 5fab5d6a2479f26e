/** The keys and values that benchmarks use. */
@NullMarked
package io.packtree.benchmarks.data;

import org.jspecify.annotations.NullMarked;
