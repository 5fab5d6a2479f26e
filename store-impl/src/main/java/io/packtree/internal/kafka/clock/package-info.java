/** The times by which entries expire. Internal: may change in any release. */
@NullMarked
package io.packtree.internal.kafka.clock;

import org.jspecify.annotations.NullMarked;
