/**
 * Compresses each value alone against a dictionary of tokens: byte strings that were frequent in
 * sample values. Internal: may change in any release.
 */
@NullMarked
package io.packtree.codecs.internal.values;

import org.jspecify.annotations.NullMarked;
