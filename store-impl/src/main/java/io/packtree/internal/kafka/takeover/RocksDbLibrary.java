package io.packtree.internal.kafka.takeover;

import io.packtree.internal.kafka.rocksdb.UnreadableException;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDB;

/** Loads rocksdbjni, which an application need not have, when RocksDB's files are first found. */
final class RocksDbLibrary {
  /** Tried once: after a failed attempt, RocksDB makes later ones wait for it. */
  private static final @Nullable String FAILURE = load();

  private RocksDbLibrary() {}

  private static @Nullable String load() {
    try {
      RocksDB.loadLibrary();
      return null;
    } catch (LinkageError | RuntimeException e) {
      return e.toString();
    }
  }

  static void require() throws UnreadableException {
    if (FAILURE != null) {
      throw new UnreadableException(
          "its state is in RocksDB's format, and copying it needs org.rocksdb:rocksdbjni on the"
              + " class path for one start ("
              + FAILURE
              + ")");
    }
  }
}
