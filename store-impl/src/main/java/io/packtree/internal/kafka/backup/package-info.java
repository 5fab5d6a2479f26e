/** Copies of stores that an application can start from. Internal: may change in any release. */
@NullMarked
package io.packtree.internal.kafka.backup;

import org.jspecify.annotations.NullMarked;
