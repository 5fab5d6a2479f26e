package io.packtree.internal.leaf;

/** Takes entries out on their way into new leaves. */
public interface Sieve {
  boolean drops(Entries entries, int index);
}
