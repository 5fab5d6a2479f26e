package io.packtree.internal.engine.cache;

import java.lang.ref.WeakReference;

/** What is known of a snapshot's user, to tell when it has forgotten to close the snapshot. */
final class Lease {
  final WeakReference<Object> reader;
  final Readers.Holdings holdings;
  final long createdMs;
  long lastUsedMs;

  Lease(Object reader, Readers.Holdings holdings, long nowMs) {
    this.reader = new WeakReference<>(reader);
    this.holdings = holdings;
    this.createdMs = nowMs;
    this.lastUsedMs = nowMs;
  }
}
