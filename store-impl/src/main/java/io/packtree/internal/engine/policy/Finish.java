package io.packtree.internal.engine.policy;

/** How much work goes into making new leaves small. */
public enum Finish {
  /** Entries are written as they come. */
  PLAIN,
  /** Long values are compressed. */
  VALUES,
  /** Text keys are encoded too, and leaves get filters for ranges. */
  FULL
}
