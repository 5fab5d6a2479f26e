/** Runs a NEXMark query on a broker, measures it and checks its results. */
@NullMarked
package io.packtree.benchmarks.nexmark.run;

import org.jspecify.annotations.NullMarked;
