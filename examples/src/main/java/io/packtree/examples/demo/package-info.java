/** Runs one application on RocksDB and on PackTree, checks the answers and compares the costs. */
@NullMarked
package io.packtree.examples.demo;

import org.jspecify.annotations.NullMarked;
