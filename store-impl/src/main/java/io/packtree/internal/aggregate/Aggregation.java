package io.packtree.internal.aggregate;

import io.packtree.internal.database.Snapshot;
import io.packtree.internal.leaf.Envelope;

/** The side of an aggregate query that a store sees. */
public interface Aggregation<R> {
  /** Throws {@link io.packtree.internal.leaf.WrongWidthException} if the data does not suit it. */
  R run(Snapshot snapshot, Envelope envelope);
}
