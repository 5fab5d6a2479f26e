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
public record DictionaryUse(Set<Integer> dictionaries, int triedOn) {
  public static final DictionaryUse NO_LONG_VALUES = new DictionaryUse(Set.of(), Integer.MAX_VALUE);
  public static final DictionaryUse UNTRIED = new DictionaryUse(Set.of(), 0);

  /** Whether a value that was tried on this dictionary can join them without a change. */
  public boolean covers(int id, boolean isCompressed) {
    return triedOn <= id && (!isCompressed || dictionaries.contains(id));
  }

  public DictionaryUse with(@Nullable KeyCodes codes) {
    return codes == null ? this : plus(new DictionaryUse(Set.of(codes.id()), Integer.MAX_VALUE));
  }

  public DictionaryUse plus(DictionaryUse more) {
    Set<Integer> all = new HashSet<>(dictionaries);
    all.addAll(more.dictionaries);
    return new DictionaryUse(Set.copyOf(all), Math.min(triedOn, more.triedOn));
  }
}
