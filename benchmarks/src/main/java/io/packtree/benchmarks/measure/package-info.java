/** Times work, and counts what it costs the whole process. */
@NullMarked
package io.packtree.benchmarks.measure;

import org.jspecify.annotations.NullMarked;
