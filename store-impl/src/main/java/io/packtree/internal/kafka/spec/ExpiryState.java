package io.packtree.internal.kafka.spec;

import io.packtree.internal.engine.entry.Horizon;

/**
 * What an expiring store commits of its {@link ExpiryClock}.
 *
 * @param certain by the task's own time
 * @param estimated by the timestamps of writes, while the task could not tell its time
 * @param isSweepDue whether a sweep was asked for and had not finished
 */
public record ExpiryState(Horizon certain, Horizon estimated, boolean isSweepDue) {
  public static final ExpiryState NEW = new ExpiryState(Horizon.NONE, Horizon.NONE, false);

  /** What the store showed at the commit. */
  public Horizon horizon() {
    return certain.max(estimated);
  }
}
