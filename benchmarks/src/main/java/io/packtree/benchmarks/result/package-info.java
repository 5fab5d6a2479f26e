/** Measurements, and the tables and charts made from them. */
@NullMarked
package io.packtree.benchmarks.result;

import org.jspecify.annotations.NullMarked;
