/** JMH benchmarks of the block codecs and of their peers. */
@NullMarked
package io.packtree.benchmarks.codec;

import org.jspecify.annotations.NullMarked;
