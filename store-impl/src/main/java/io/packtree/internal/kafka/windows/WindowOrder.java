package io.packtree.internal.kafka.windows;

/** The order in which a scan over several keys returns the windows of one segment. */
public enum WindowOrder {
  BY_KEY,

  /** As emit-on-close needs it. */
  BY_TIME,

  /**
   * By time, except for a range of keys. Kafka's store does this when it has an index by key. Under
   * the record cache, which merges in one order only, it is the same as {@link #BY_TIME}.
   */
  BY_TIME_EXCEPT_KEY_RANGES
}
