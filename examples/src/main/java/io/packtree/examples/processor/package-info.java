/** A Processor API application with a PackTree store. */
@NullMarked
package io.packtree.examples.processor;

import org.jspecify.annotations.NullMarked;
