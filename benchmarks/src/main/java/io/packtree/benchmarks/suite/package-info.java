/** The workloads: what each does to a store, and which figures it records. */
@NullMarked
package io.packtree.benchmarks.suite;

import org.jspecify.annotations.NullMarked;
