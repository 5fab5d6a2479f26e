package io.packtree.internal.kafka.rocksdb;

/** How well one of RocksDB's rows fits a layout, from worst to best. */
public enum Fit {
  /** Streams cannot have written it so. */
  NO,
  /** It could have, but the row reads like one of another layout that is cut in the wrong place. */
  ODD,
  YES,
  /** The row also repeats or encodes something, which a row of another layout does not. */
  TELLING;

  public Fit and(Fit other) {
    return compareTo(other) <= 0 ? this : other;
  }
}
