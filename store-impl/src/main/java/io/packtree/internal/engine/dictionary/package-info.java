/**
 * Training dictionaries for values and for keys, and compressing a value against one. Internal: may
 * change in any release.
 */
@NullMarked
package io.packtree.internal.engine.dictionary;

import org.jspecify.annotations.NullMarked;
