package io.packtree.internal.btree;

/** Entries in key order, forward or backward, tombstones included. */
public interface EntrySource {
  /** Moves to the first or the next entry. Not to be called again once it has returned false. */
  boolean next();

  /** An array of its own for each entry. */
  byte[] key();

  /** A new array, or a tombstone. */
  byte[] value();
}
