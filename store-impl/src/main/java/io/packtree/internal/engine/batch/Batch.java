package io.packtree.internal.engine.batch;

import io.packtree.codecs.internal.NumberBlocks;
import io.packtree.internal.engine.entry.Decompressor;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.leaf.Block;
import io.packtree.internal.engine.leaf.Leaf;
import io.packtree.internal.engine.leaf.Values;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A movable view of a leaf's block, or of as many loose entries, with a note of which of them are
 * selected. It decodes nothing until it is asked to.
 */
public final class Batch {
  public static final int MAX_SIZE = Block.MAX_COUNT;

  private final Decompressor decompressor;
  private final Entries decodedKeys = new Entries();
  private final Entries decodedValues = new Entries();
  private final long[] mask = new long[MAX_SIZE];

  private @Nullable Leaf leaf;
  private int block;
  private @Nullable Entries keys;
  private @Nullable Entries values;
  private int size;
  private int selected;
  private boolean maskIsFilled;

  public Batch(Decompressor decompressor) {
    this.decompressor = decompressor;
  }

  /** Selects all entries of a block. */
  public void moveTo(Leaf leaf, int block) {
    this.leaf = leaf;
    this.block = block;
    keys = null;
    values = null;
    selectAll(leaf.count(block));
  }

  /** Selects all of a list. */
  public void moveTo(Entries loose) {
    leaf = null;
    keys = loose;
    values = loose;
    selectAll(loose.size());
  }

  private void selectAll(int count) {
    size = count;
    selected = count;
    maskIsFilled = false;
  }

  public int size() {
    return size;
  }

  public int selected() {
    return selected;
  }

  public boolean isAllSelected() {
    return selected == size;
  }

  /** -1 for each selected entry and 0 for the others. */
  public long[] mask() {
    if (!maskIsFilled) {
      Arrays.fill(mask, 0, size, selected == 0 ? 0 : -1);
      maskIsFilled = true;
    }
    return mask;
  }

  public boolean isSelected(int index) {
    return mask()[index] != 0;
  }

  public void deselect(int index) {
    selected += (int) mask()[index];
    mask[index] = 0;
  }

  public void deselect(int from, int to) {
    for (int i = from; i < to; i++) {
      deselect(i);
    }
  }

  /**
   * Keeps the entries whose numbers are in a range, which wraps around if it starts above its end.
   */
  public void keepBetween(BlockNumbers numbers, long low, long high) {
    if (covers(low, high, numbers)) {
      return;
    }
    if (covers(high + 1, low - 1, numbers)) {
      selected = 0;
      maskIsFilled = false;
    } else {
      selected = NumberBlocks.keepBetween(numbers.all(), mask(), size, low, high);
    }
  }

  private static boolean covers(long low, long high, BlockNumbers numbers) {
    if (low <= high) {
      return low <= numbers.floor() && numbers.ceiling() <= high;
    }
    return low <= numbers.floor() || numbers.ceiling() <= high;
  }

  public byte[] key(int index) {
    return keys().key(index);
  }

  /** As it was written. */
  public byte[] value(int index) {
    return values().value(index, decompressor);
  }

  /** Null for loose entries. */
  @Nullable Leaf leaf() {
    return leaf;
  }

  int block() {
    return block;
  }

  /** The slow way in, which works for every form of keys. The list may lack the values. */
  public Entries keys() {
    if (keys == null) {
      Objects.requireNonNull(leaf).decodeKeys(block, decodedKeys);
      keys = decodedKeys;
    }
    return keys;
  }

  /** The same for the values. */
  Entries values() {
    if (values == null) {
      Objects.requireNonNull(leaf).decodeValues(block, decodedValues);
      values = decodedValues;
    }
    return values;
  }

  /** How many entries, selected or not, have a smaller key. */
  public int countBelow(byte[] key) {
    int found = leaf == null ? keys().lowerBound(0, size, key) : leaf.search(block, key);
    return found < 0 ? ~found : found;
  }

  public void deselectOutside(byte @Nullable [] low, byte @Nullable [] high) {
    deselect(0, low == null ? 0 : countBelow(low));
    deselect(high == null ? size : countBelow(high), size);
  }

  public void deselectTombstones() {
    if (leaf == null
        || Values.haveTombstone(leaf.bytes(), leaf.valuesAt(block), leaf.end(block), size)) {
      Entries all = values();
      for (int i = 0; i < size; i++) {
        if (all.isTombstone(i)) {
          deselect(i);
        }
      }
    }
  }
}
