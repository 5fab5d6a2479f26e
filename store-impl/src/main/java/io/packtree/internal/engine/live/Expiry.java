package io.packtree.internal.engine.live;

import io.packtree.internal.engine.entry.Horizon;

/**
 * Requests to drop expired entries, and how far the {@linkplain Sweep sweeps} have got with them.
 * One sweep serves all that came before it began. Every method needs the store's lock.
 */
public final class Expiry {
  private Horizon horizon = Horizon.NONE;
  private long requests;
  private long requestsAtStart;
  private long served;

  public void request(Horizon newer) {
    horizon = newer;
    requests++;
  }

  public void limitTo(Horizon latest) {
    horizon = latest.ms() < horizon.ms() ? latest : horizon;
  }

  public Horizon horizon() {
    return horizon;
  }

  /** The requests that no finished sweep has served. */
  public long backlog() {
    return requests - served;
  }

  public void noteSweep() {
    requestsAtStart = requests;
  }

  public void noteEndOfSweep() {
    served = requestsAtStart;
  }
}
