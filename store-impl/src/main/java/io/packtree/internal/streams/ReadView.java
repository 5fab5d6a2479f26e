package io.packtree.internal.streams;

import io.packtree.internal.tree.Database;
import io.packtree.internal.tree.Snapshot;
import org.apache.kafka.streams.query.Position;
import org.jspecify.annotations.Nullable;

/** An open store as a reader sees it: with all writes, or with the committed ones only. */
record ReadView(OpenStore store, boolean committedOnly) {
  Database database() {
    return store.database();
  }

  Snapshot snapshot() {
    return committedOnly ? database().committedSnapshot() : database().snapshot();
  }

  byte @Nullable [] get(byte[] key) {
    if (!committedOnly) {
      return database().get(key);
    }
    try (Snapshot snapshot = snapshot()) {
      return snapshot.get(key);
    }
  }

  long count() {
    if (!committedOnly) {
      return database().count();
    }
    try (Snapshot snapshot = snapshot()) {
      return snapshot.count();
    }
  }

  long streamTimeMs() {
    return committedOnly && database().hasTentativeWrites()
        ? store.committedTimeMs()
        : store.streamTimeMs();
  }

  /** A copy. It matches a read made within the same {@link Database#atomically}. */
  Position position() {
    return committedOnly && database().hasTentativeWrites()
        ? store.lastCommitted().toPosition()
        : store.position().copy();
  }
}
