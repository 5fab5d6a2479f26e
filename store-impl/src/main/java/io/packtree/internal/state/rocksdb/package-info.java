/**
 * Takes over the state that RocksDB left for a store, and keeps a return to RocksDB from giving an
 * empty one. Internal: may change in any release.
 */
@NullMarked
package io.packtree.internal.state.rocksdb;

import org.jspecify.annotations.NullMarked;
