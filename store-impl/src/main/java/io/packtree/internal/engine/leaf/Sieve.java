package io.packtree.internal.engine.leaf;

import io.packtree.internal.engine.entry.Entries;

/** Takes entries out on their way into new leaves. */
public interface Sieve {
  boolean drops(Entries entries, int index);
}
