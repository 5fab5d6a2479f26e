package io.packtree.internal.engine.dictionary;

import java.util.HashSet;
import java.util.Set;

/**
 * How the entries of some leaves are stored. For a tree the figures are estimates, which a sweep
 * corrects.
 *
 * @param dictionaries the ids of all that they need, and maybe more
 * @param plainBytes long values that were never tried on a dictionary
 * @param unfinishedBytes leaves that the newest dictionaries may make smaller
 */
public record Coding(Set<Integer> dictionaries, long plainBytes, long unfinishedBytes) {
  public static final Coding NONE = new Coding(Set.of(), 0, 0);

  public Coding plus(Coding more) {
    Set<Integer> all = dictionaries;
    if (!all.containsAll(more.dictionaries)) {
      all = new HashSet<>(dictionaries);
      all.addAll(more.dictionaries);
    }
    return new Coding(all, plainBytes + more.plainBytes, unfinishedBytes + more.unfinishedBytes);
  }

  public Coding withPlainBytes(long bytes) {
    return new Coding(dictionaries, Math.max(0, bytes), unfinishedBytes);
  }
}
