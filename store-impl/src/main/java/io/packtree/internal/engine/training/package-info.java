/**
 * Making dictionaries from a store's own records, and dropping those it no longer needs. Internal:
 * may change in any release.
 */
@NullMarked
package io.packtree.internal.engine.training;

import org.jspecify.annotations.NullMarked;
