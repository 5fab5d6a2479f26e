package io.packtree.internal.engine.training;

import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.dictionary.Dictionaries;
import io.packtree.internal.engine.dictionary.Dictionary;
import io.packtree.internal.engine.dictionary.Packer;
import io.packtree.internal.engine.dictionary.Packing;
import io.packtree.internal.engine.dictionary.Tally;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.leaf.Recoder;
import io.packtree.internal.engine.policy.Effort;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Packs the long values that one step writes. It is planned under the lock, and used without. */
public final class Recoding {
  /** An old dictionary stays for as long as one value needs it, so a move may cost a little. */
  private static final double BEARABLE_GROWTH = 1.25;

  /** More, if the newest one suits the value. The old one may have learned that very record. */
  private static final double BEARABLE_GROWTH_IF_SUITED = 2;

  private final Dictionaries dictionaries;

  /** Null if values are not being packed. */
  private final @Nullable Dictionary newest;

  private final int lastIdToGiveUp;

  /** That of the values as they come. */
  private final int triedOn;

  private final Packer packer = new Packer();
  private final Packer mover = new Packer();
  private final Set<Integer> used = new HashSet<>();
  private final Entries recoded = new Entries();
  private int lastUsed;
  private boolean hasMetLongValues;
  private boolean hasChangedAny;

  Recoding(Dictionaries dictionaries, @Nullable Dictionary newest, int triedOn) {
    this.dictionaries = dictionaries;
    this.newest = newest;
    this.lastIdToGiveUp = newest == null ? 0 : dictionaries.lastIdToGiveUp();
    this.triedOn = triedOn;
  }

  private boolean tries() {
    return newest != null && triedOn < dictionaries.values().sweptId();
  }

  /** Unpacking counts as effort. */
  public Recoder recoder(PageSource pinned, Effort effort) {

    return (entries, index) -> {
      hasMetLongValues = true;
      int from = entries.valueAt(index);
      int to = from + entries.valueLength(index);
      if (!entries.isPacked(index)) {
        byte[] packed = packer.pack(tries() ? newest : null, entries.data(), from, to);
        return packed == null ? null : replace(entries, index, packed, true);
      }
      int id = Dictionary.idOf(entries.data(), from, to);
      Entries moved = null;
      boolean must = id <= lastIdToGiveUp && id != dictionaryId();
      if (must || (tries() && id < dictionaries.values().sweptId())) {
        byte[] raw = entries.value(index, pinned);
        effort.spend(0, raw.length);
        moved = move(entries, index, raw, must);
      }
      if (moved == null) {
        use(id);
      }
      return moved;
    };
  }

  /** Moves a value to the newest dictionary, unless that is made for other records. */
  private @Nullable Entries move(Entries entries, int index, byte[] raw, boolean must) {
    byte[] packed = Entries.isLong(raw.length) ? mover.pack(newest, raw, 0, raw.length) : null;
    if (packed != null
        && (must || isBearable(packed.length, entries.valueLength(index), raw.length))) {
      return replace(entries, index, packed, true);
    }
    return must ? replace(entries, index, raw, false) : null;
  }

  private boolean isBearable(int length, int oldLength, int rawLength) {
    boolean isSuited = length <= 2 * dictionaries.values().share() * rawLength;
    return length <= oldLength * (isSuited ? BEARABLE_GROWTH_IF_SUITED : BEARABLE_GROWTH);
  }

  private Entries replace(Entries entries, int index, byte[] value, boolean isPacked) {
    if (isPacked) {
      use(dictionaries.values().id());
    }
    hasChangedAny = true;
    recoded.clear();
    recoded.add(entries, index, value, isPacked);
    return recoded;
  }

  private void use(int id) {
    if (id != lastUsed) {
      lastUsed = id;
      used.add(id);
    }
  }

  public boolean hasChangedAny() {
    return hasChangedAny;
  }

  /** That of the values as they leave. */
  public Packing result() {
    return hasMetLongValues
        ? new Packing(Set.copyOf(used), tries() ? dictionaries.values().sweptId() : triedOn)
        : Packing.NO_LONG_VALUES;
  }

  int dictionaryId() {
    return dictionaries.values().id();
  }

  /** Of the values that came unpacked. */
  Tally takeTally() {
    return packer.takeTally();
  }
}
