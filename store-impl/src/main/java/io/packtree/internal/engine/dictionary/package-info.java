/**
 * Training dictionaries for values and for keys, and packing a value against one. Internal: may
 * change in any release.
 */
@NullMarked
package io.packtree.internal.engine.dictionary;

import org.jspecify.annotations.NullMarked;
