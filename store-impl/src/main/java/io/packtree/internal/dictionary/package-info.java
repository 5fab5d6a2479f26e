/** Dictionaries as pages: training one, and packing a value against it. */
@NullMarked
package io.packtree.internal.dictionary;

import org.jspecify.annotations.NullMarked;
