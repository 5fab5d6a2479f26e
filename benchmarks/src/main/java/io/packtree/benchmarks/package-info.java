/** Runs the benchmarks, each in a JVM of its own, and reports on them. */
@NullMarked
package io.packtree.benchmarks;

import org.jspecify.annotations.NullMarked;
