package io.packtree.internal.engine.entry;

/** Entries in key order, forward or backward, tombstones included. */
public interface EntrySource {
  /** Moves to the first or the next entry. Not to be called again once it has returned false. */
  boolean next();

  /** An array of its own for each entry. */
  byte[] key();

  /** As it is stored: a new array, or a tombstone. */
  byte[] value();

  /** Whether what {@link #value} has just returned is compressed. */
  boolean isCompressed();

  /** As it was written. */
  byte[] value(Decompressor decompressor);
}
