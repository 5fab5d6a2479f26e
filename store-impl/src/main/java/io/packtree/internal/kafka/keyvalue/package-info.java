/** The key-value store. Internal: may change in any release. */
@NullMarked
package io.packtree.internal.kafka.keyvalue;

import org.jspecify.annotations.NullMarked;
