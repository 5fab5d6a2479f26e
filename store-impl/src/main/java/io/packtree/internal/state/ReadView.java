package io.packtree.internal.state;

import io.packtree.internal.database.Database;
import io.packtree.internal.database.Snapshot;
import org.apache.kafka.streams.query.Position;
import org.jspecify.annotations.Nullable;

/** An open store as a reader sees it: with all writes, or with the committed ones only. */
public record ReadView(OpenStore store, boolean committedOnly) {
  public Database database() {
    return store.database();
  }

  public Snapshot snapshot() {
    return committedOnly ? database().committedSnapshot() : database().snapshot();
  }

  public byte @Nullable [] get(byte[] key) {
    if (!committedOnly) {
      return database().get(key);
    }
    try (Snapshot snapshot = snapshot()) {
      return snapshot.get(key);
    }
  }

  public long count() {
    if (!committedOnly) {
      return database().count();
    }
    try (Snapshot snapshot = snapshot()) {
      return snapshot.count();
    }
  }

  public long streamTimeMs() {
    return committedOnly && database().hasTentativeWrites()
        ? store.streamTime().committedMs()
        : store.streamTime().nowMs();
  }

  public long latestEntryMs() {
    return store.streamTime().latestEntryMs();
  }

  /** A copy. It matches a read made within the same {@link Database#atomically}. */
  public Position position() {
    return committedOnly && database().hasTentativeWrites()
        ? store.lastCommitted().toPosition()
        : store.position().copy();
  }
}
