/** Proving what RocksDB's files hold, and copying that. Internal: may change in any release. */
@NullMarked
package io.packtree.internal.kafka.takeover;

import org.jspecify.annotations.NullMarked;
