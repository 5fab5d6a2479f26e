package io.packtree.internal.engine.leaf;

import io.packtree.internal.engine.dictionary.Dictionary;
import io.packtree.internal.engine.dictionary.KeyCodes;
import io.packtree.internal.engine.entry.Entries;
import java.util.HashSet;
import java.util.Set;

/** Finds out how the entries of some leaves are stored, without decoding any. */
public final class LeafSurvey {
  private final Set<Integer> dictionaries = new HashSet<>();
  private int lastDictionary = KeyCodes.NONE;
  private long plainBytes;

  public LeafSurvey add(Leaf leaf) {
    use(leaf.keyDictionary());
    for (int block = 0; block < leaf.blocks(); block++) {
      if (Values.areListed(leaf.bytes(), leaf.valuesAt(block), leaf.end(block))) {
        addValues(leaf.bytes(), leaf.valuesAt(block), leaf.end(block), leaf.count(block));
      }
    }
    return this;
  }

  private void addValues(byte[] bytes, int at, int end, int count) {
    for (int i = 0, start = Values.start(bytes, at, end, count, 0); i < count; i++) {
      int next = Values.start(bytes, at, end, count, i + 1);
      if (Values.isListedAsCompressed(bytes, at, i)) {
        use(Dictionary.idOf(bytes, start, next));
      } else if (Entries.isLong(next - start)) {
        plainBytes += next - start;
      }
      start = next;
    }
  }

  private void use(int id) {
    if (id != lastDictionary && id != KeyCodes.NONE) {
      lastDictionary = id;
      dictionaries.add(id);
    }
  }

  /** The ids of those that the keys and values need. */
  public Set<Integer> dictionaries() {
    return dictionaries;
  }

  /** Of the long values that are not compressed. */
  public long plainBytes() {
    return plainBytes;
  }
}
