/** PackTree's state stores for Kafka Streams. */
@NullMarked
package io.packtree.streams;

import org.jspecify.annotations.NullMarked;
