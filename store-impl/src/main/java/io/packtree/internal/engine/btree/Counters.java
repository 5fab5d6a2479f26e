package io.packtree.internal.engine.btree;

/** What a database's trees have done since it was opened. Guarded by the store's lock. */
public final class Counters {
  public long splits;
  public long splitsByDelete;
  public long mergeSteps;
  public long dictionariesTrained;

  /** Entries that were put after a tree's last key, without searching for their place. */
  public long appendedEntries;

  /** Those of them that came straight from a restore, and not from a put. */
  public long appendedByRestore;
}
