/**
 * Where RocksDB keeps a store, and keeping a return to it from giving an empty one. Internal: may
 * change in any release.
 */
@NullMarked
package io.packtree.internal.kafka.rocksdb;

import org.jspecify.annotations.NullMarked;
