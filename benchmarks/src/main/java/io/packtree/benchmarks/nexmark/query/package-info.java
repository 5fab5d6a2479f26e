/** NEXMark's stateful queries, as topologies that know nothing of their stores. */
@NullMarked
package io.packtree.benchmarks.nexmark.query;

import org.jspecify.annotations.NullMarked;
