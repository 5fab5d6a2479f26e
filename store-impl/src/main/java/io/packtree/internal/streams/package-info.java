/**
 * What every Kafka Streams store shares, and the key-value store. Internal: may change in any
 * release.
 */
@NullMarked
package io.packtree.internal.streams;

import org.jspecify.annotations.NullMarked;
