/**
 * Reading, checking and measuring a store that is not open. Internal: may change in any release.
 */
@NullMarked
package io.packtree.internal.inspect;

import org.jspecify.annotations.NullMarked;
