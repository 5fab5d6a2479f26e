package io.packtree.internal.engine.policy;

/** How long ago a store was last written. */
public enum Activity {
  BUSY,

  /** Not for about a second. */
  IDLE,

  /** Not for half a checkpoint interval. */
  QUIET
}
