/** Training dictionaries for values and for keys, and packing a value against one. */
@NullMarked
package io.packtree.internal.dictionary;

import org.jspecify.annotations.NullMarked;
