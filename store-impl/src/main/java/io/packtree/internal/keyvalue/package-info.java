/** The key-value store. Internal: may change in any release. */
@NullMarked
package io.packtree.internal.keyvalue;

import org.jspecify.annotations.NullMarked;
