/** Generated data that tests and benchmarks share. */
@NullMarked
package io.packtree.testdata;

import org.jspecify.annotations.NullMarked;
