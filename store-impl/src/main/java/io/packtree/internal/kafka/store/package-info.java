/** What every kind of Kafka Streams store shares. Internal: may change in any release. */
@NullMarked
package io.packtree.internal.kafka.store;

import org.jspecify.annotations.NullMarked;
