package io.packtree.internal.engine.dictionary;

import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How the keys and the long values of a tree are stored.
 *
 * @param dictionaries the ids of all that they need, and until the next {@link Sweep} maybe more
 * @param triedOn each long value has been tried on this dictionary or a later one; 0 for none
 */
public record Packing(Set<Integer> dictionaries, int triedOn) {
  public static final Packing NO_LONG_VALUES = new Packing(Set.of(), Integer.MAX_VALUE);
  public static final Packing UNTRIED = new Packing(Set.of(), 0);

  /** Whether a value that was tried on this dictionary can join them without a change. */
  public boolean covers(int id, boolean isPacked) {
    return triedOn <= id && (!isPacked || dictionaries.contains(id));
  }

  public Packing with(@Nullable KeyCodes codes) {
    return codes == null ? this : plus(new Packing(Set.of(codes.id()), Integer.MAX_VALUE));
  }

  public Packing plus(Packing more) {
    Set<Integer> all = new HashSet<>(dictionaries);
    all.addAll(more.dictionaries);
    return new Packing(Set.copyOf(all), Math.min(triedOn, more.triedOn));
  }
}
