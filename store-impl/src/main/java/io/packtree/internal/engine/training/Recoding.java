package io.packtree.internal.engine.training;

import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.dictionary.Compressor;
import io.packtree.internal.engine.dictionary.Dictionaries;
import io.packtree.internal.engine.dictionary.Dictionary;
import io.packtree.internal.engine.dictionary.DictionaryUse;
import io.packtree.internal.engine.dictionary.Tally;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.leaf.Recoder;
import io.packtree.internal.engine.policy.Effort;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Compresses the long values that one step writes. It is planned under the lock, and used without.
 */
public final class Recoding {
  /** An old dictionary stays for as long as one value needs it, so a move may cost a little. */
  private static final double BEARABLE_GROWTH = 1.25;

  /** More, if the newest one suits the value. The old one may have learned that very record. */
  private static final double BEARABLE_GROWTH_IF_SUITED = 2;

  private final Dictionaries dictionaries;

  /** Null if values are not being compressed. */
  private final @Nullable Dictionary newest;

  private final int lastIdToGiveUp;

  /** That of the values as they come. */
  private final int triedOn;

  private final Compressor compressor = new Compressor();
  private final Compressor mover = new Compressor();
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

  /** Decompressing counts as effort. */
  public Recoder recoder(PageSource pinned, Effort effort) {

    return (entries, index) -> {
      hasMetLongValues = true;
      int from = entries.valueAt(index);
      int to = from + entries.valueLength(index);
      if (!entries.isCompressed(index)) {
        byte[] compressed = compressor.compress(tries() ? newest : null, entries.data(), from, to);
        return compressed == null ? null : replace(entries, index, compressed, true);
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
    byte[] compressed =
        Entries.isLong(raw.length) ? mover.compress(newest, raw, 0, raw.length) : null;
    if (compressed != null
        && (must || isBearable(compressed.length, entries.valueLength(index), raw.length))) {
      return replace(entries, index, compressed, true);
    }
    return must ? replace(entries, index, raw, false) : null;
  }

  private boolean isBearable(int length, int oldLength, int rawLength) {
    boolean isSuited = length <= 2 * dictionaries.values().share() * rawLength;
    return length <= oldLength * (isSuited ? BEARABLE_GROWTH_IF_SUITED : BEARABLE_GROWTH);
  }

  private Entries replace(Entries entries, int index, byte[] value, boolean isCompressed) {
    if (isCompressed) {
      use(dictionaries.values().id());
    }
    hasChangedAny = true;
    recoded.clear();
    recoded.add(entries, index, value, isCompressed);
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
  public DictionaryUse result() {
    return hasMetLongValues
        ? new DictionaryUse(Set.copyOf(used), tries() ? dictionaries.values().sweptId() : triedOn)
        : DictionaryUse.NO_LONG_VALUES;
  }

  int dictionaryId() {
    return dictionaries.values().id();
  }

  /** Of the values that came decompressed. */
  Tally takeTally() {
    return compressor.takeTally();
  }
}
