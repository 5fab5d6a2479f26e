package io.packtree.internal.engine.policy;

/** How a store is being written. */
public enum Activity {
  /** By a restore at full speed. */
  RESTORING,
  BUSY,
  /** Not for about a second. */
  IDLE,
  /** Not for half a checkpoint interval, in which it was not read much either. */
  QUIET
}
