package io.packtree.internal.kafka.open;

import io.packtree.internal.engine.database.Database;
import io.packtree.internal.engine.database.Snapshot;
import io.packtree.internal.engine.entry.Horizon;
import io.packtree.internal.kafka.clock.ExpiryClock;
import org.apache.kafka.streams.query.Position;
import org.jspecify.annotations.Nullable;

/** An open store as a reader sees it: with all writes, or with the committed ones only. */
public record ReadView(OpenStore store, boolean committedOnly) {
  public Database database() {
    return store.database();
  }

  /** Without the entries that have expired. */
  public Snapshot snapshot() {
    ExpiryClock expiry = store.expiry();
    if (expiry == null) {
      return withExpired();
    }
    // Catching up may wait for the broker, which must not happen under the store's lock.
    var unused = expiry.horizon();
    return database()
        .atomically(
            () -> {
              Horizon horizon = committedOnly ? expiry.committedHorizon() : expiry.horizon();
              return withExpired().hideExpired(horizon);
            });
  }

  private Snapshot withExpired() {
    return committedOnly ? database().committedSnapshot() : database().snapshot();
  }

  public byte @Nullable [] get(byte[] key) {
    if (!committedOnly) {
      ExpiryClock expiry = store.expiry();
      Horizon horizon = expiry == null ? Horizon.NONE : expiry.horizon();
      byte[] value = database().get(key);
      return value == null || horizon.hides(value) ? null : value;
    }
    try (Snapshot snapshot = snapshot()) {
      return snapshot.get(key);
    }
  }

  public long count() {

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
