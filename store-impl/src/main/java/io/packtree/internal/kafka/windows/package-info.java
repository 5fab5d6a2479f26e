/** Window and session stores. Internal: may change in any release. */
@NullMarked
package io.packtree.internal.kafka.windows;

import org.jspecify.annotations.NullMarked;
