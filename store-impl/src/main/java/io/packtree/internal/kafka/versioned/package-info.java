/** The versioned key-value store. Internal: may change in any release. */
@NullMarked
package io.packtree.internal.kafka.versioned;

import org.jspecify.annotations.NullMarked;
