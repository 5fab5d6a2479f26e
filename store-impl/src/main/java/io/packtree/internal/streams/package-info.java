/** The Kafka Streams stores over the tree. Internal: may change in any release. */
@NullMarked
package io.packtree.internal.streams;

import org.jspecify.annotations.NullMarked;
