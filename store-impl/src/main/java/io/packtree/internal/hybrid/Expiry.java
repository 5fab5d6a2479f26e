package io.packtree.internal.hybrid;

import io.packtree.internal.leaf.Horizon;

/**
 * Requests to drop expired entries, and how far the {@linkplain Sweep sweeps} have got with them.
 * One sweep serves all that came before it began. Every method needs the store's lock.
 */
final class Expiry {
  private Horizon horizon = Horizon.NONE;
  private long requests;
  private long requestsAtStart;
  private long served;

  void request(Horizon newer) {
    horizon = newer;
    requests++;
  }

  void limitTo(Horizon latest) {
    horizon = latest.ms() < horizon.ms() ? latest : horizon;
  }

  Horizon horizon() {
    return horizon;
  }

  /** The requests that no finished sweep has served. */
  long backlog() {
    return requests - served;
  }

  void noteSweep() {
    requestsAtStart = requests;
  }

  void noteEndOfSweep() {
    served = requestsAtStart;
  }
}
