package io.packtree.internal.engine.leaf;

import io.packtree.internal.engine.entry.Entries;

/** Changes the form in which values are stored, on their way into new leaves. */
public interface Recoder {
  /** Works in place, and drops an entry by making it a tombstone. Returns whether it changed. */
  boolean recode(Entries entries, int index);

  default boolean recodeAll(Entries entries) {
    boolean hasChanged = false;
    for (int i = 0; i < entries.size(); i++) {
      hasChanged |= recode(entries, i);
    }
    return hasChanged;
  }
}
