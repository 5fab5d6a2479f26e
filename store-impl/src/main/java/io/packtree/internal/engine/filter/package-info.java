/**
 * Summaries of keys that spare a read: Bloom filters and SuRFs. Internal: may change in any
 * release.
 */
@NullMarked
package io.packtree.internal.engine.filter;

import org.jspecify.annotations.NullMarked;
