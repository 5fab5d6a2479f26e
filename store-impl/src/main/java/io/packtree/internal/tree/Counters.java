package io.packtree.internal.tree;

/** What a database's trees have done since it was opened. Guarded by the store's lock. */
final class Counters {
  long splits;
  long splitsByDelete;

  /** Entries that were put after a tree's last key, without searching for their place. */
  long appendedEntries;

  /** Those of them that came straight from a restore, and not from a put or a fold. */
  long appendedByRestore;
}
