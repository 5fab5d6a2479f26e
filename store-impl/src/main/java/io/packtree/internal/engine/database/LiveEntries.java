package io.packtree.internal.engine.database;

import io.packtree.internal.engine.batch.Batch;
import io.packtree.internal.engine.batch.BlockVisitor;
import io.packtree.internal.engine.batch.Timestamps;
import io.packtree.internal.engine.entry.Horizon;

/** Keeps expired entries from a visitor, which therefore gets no leaf whole. */
final class LiveEntries implements BlockVisitor {
  private final BlockVisitor visitor;
  private final Horizon horizon;
  private final Timestamps timestamps = new Timestamps();

  LiveEntries(BlockVisitor visitor, Horizon horizon) {
    this.visitor = visitor;
    this.horizon = horizon;
  }

  @Override
  public void visit(Batch batch) {
    timestamps.keepLive(batch, horizon);
    if (batch.selected() > 0) {
      visitor.visit(batch);
    }
  }
}
