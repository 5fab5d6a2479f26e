package io.packtree.internal.engine.live;

import io.packtree.internal.engine.entry.Horizon;
import org.jspecify.annotations.Nullable;

/**
 * Requests to drop expired entries, and the sweeps that serve them. A sweep is a merge that looks
 * at every leaf of the main tree, in key order, and serves the requests that came before it began.
 * Guarded by the store's lock.
 */
public final class Sweeps {
  private Horizon horizon = Horizon.NONE;
  private long requests;
  private long requestsAtStart;
  private long served;

  /** Null unless a sweep is under way. */
  private byte @Nullable [] nextKey;

  public void dropExpired(Horizon newer) {
    horizon = newer;
    requests++;
  }

  public void dropNothingAfter(Horizon latest) {
    horizon = latest.ms() < horizon.ms() ? latest : horizon;
  }

  public Horizon horizon() {
    return horizon;
  }

  /** The requests that no finished sweep has served. */
  public long backlog() {
    return requests - served;
  }

  /** Where the sweep goes on. If none is under way, one begins. */
  public byte[] nextKey(LiveTree main) {
    if (nextKey == null) {
      nextKey = new byte[0];
      requestsAtStart = requests;
      main.beginRecount();
    }
    return nextKey;
  }

  /** Takes null at the end of the keys. */
  public void advanceTo(byte @Nullable [] key, LiveTree main) {
    nextKey = key;
    if (key == null) {
      served = requestsAtStart;
      main.endRecount();
    }
  }
}
