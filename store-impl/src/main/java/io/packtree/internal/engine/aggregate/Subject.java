package io.packtree.internal.engine.aggregate;

import io.packtree.internal.engine.database.Snapshot;
import io.packtree.internal.engine.entry.Envelope;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A store at one moment, as an aggregate sees it.
 *
 * @param timeline null for a key-value store
 */
public record Subject(Snapshot snapshot, Envelope envelope, @Nullable Timeline timeline) {
  /** How many bytes a <em>row</em>, the key in the tree, has before the user's key. */
  int headerBytes() {
    return timeline == null ? 0 : timeline.headerBytes();
  }

  int suffixBytes() {
    return timeline == null ? 0 : timeline.suffixBytes();
  }

  byte[] keyOf(byte[] row) {
    return timeline == null
        ? row
        : Arrays.copyOfRange(row, headerBytes(), row.length - suffixBytes());
  }
}
