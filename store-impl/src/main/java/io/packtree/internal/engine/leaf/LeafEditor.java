package io.packtree.internal.engine.leaf;

import org.jspecify.annotations.Nullable;

/**
 * Changes one entry of a leaf in place, touching one block. The leaf may end up overfull, even
 * after a removal, which can widen a block. An edit that needs other blocks than the leaf has is
 * declined, and is then a job for {@link LeafRewriter}.
 */
public final class LeafEditor {
  /** What an edit did. */
  public enum Outcome {
    REPLACED,
    INSERTED,
    /** Inserted after the leaf's last key. */
    APPENDED,
    REMOVED,
    ABSENT,
    DECLINED
  }

  private LeafEditor() {}

  public static Outcome put(Leaf leaf, LeafFormat format, byte[] key, byte[] value) {
    if (leaf.entries() == 0 || !leaf.usesOnly(format.codec())) {
      return Outcome.DECLINED;
    }
    byte[] encoded = leaf.encoded(key);
    int block = leaf.blockFor(key, encoded);
    byte[] stored = leaf.isEncoded(block) ? encoded : key;
    int index = leaf.searchStored(block, stored);
    if (index < 0) {
      return insert(leaf, format, block, ~index, stored, value, null);
    }
    byte[] bytes = leaf.bytes();
    int count = leaf.count(block);
    int valuesAt = leaf.valuesAt(block);
    if (Values.overwrite(bytes, valuesAt, leaf.end(block), count, index, value)) {
      return Outcome.REPLACED;
    }
    if (leaf.isOversize()
        || stored.length + value.length > format.maxBlockBytes()
        || !Values.canHold(bytes, valuesAt, leaf.end(block), value)) {
      return Outcome.DECLINED;
    }
    byte[] out = Scratch.get().block;
    int keysEnd = valuesAt - leaf.start(block);
    System.arraycopy(bytes, leaf.start(block), out, 0, keysEnd);
    finish(leaf, block, out, keysEnd, index, 1, value);
    return Outcome.REPLACED;
  }

  /** Adds an entry after {@code lastKey}, the leaf's last, without searching or decoding. */
  public static Outcome append(
      Leaf leaf, LeafFormat format, byte[] lastKey, byte[] key, byte[] value) {
    int block = leaf.blocks() - 1;
    boolean isEncoded = leaf.isEncoded(block);
    return insert(
        leaf,
        format,
        block,
        leaf.count(block),
        isEncoded ? leaf.encoded(key) : key,
        value,
        isEncoded ? leaf.encoded(lastKey) : lastKey);
  }

  /** Takes keys in the block's own form. */
  private static Outcome insert(
      Leaf leaf,
      LeafFormat format,
      int block,
      int index,
      byte[] key,
      byte[] value,
      byte @Nullable [] lastKey) {
    byte[] bytes = leaf.bytes();
    KeyFormat keys = leaf.keyFormat(block);
    int count = leaf.count(block);
    int keysAt = leaf.keysAt(block);
    int valuesAt = leaf.valuesAt(block);
    if (count == keys.maxCount()
        || leaf.end(block) - leaf.start(block) + key.length + value.length > format.maxBlockBytes()
        || !keys.canHold(bytes, keysAt, key)
        || !Values.canHold(bytes, valuesAt, leaf.end(block), value)) {
      return Outcome.DECLINED;
    }
    byte[] out = Scratch.get().block;
    int keysEnd =
        keys.insert(
            bytes, keysAt, valuesAt - keysAt, count, index, key, lastKey, out, Block.keysAt(0));
    if (keysEnd == KeyFormat.DECLINED) {
      return Outcome.DECLINED;
    }
    finish(leaf, block, out, keysEnd, index, 0, value);
    return index == count && block == leaf.blocks() - 1 ? Outcome.APPENDED : Outcome.INSERTED;
  }

  public static Outcome remove(Leaf leaf, LeafFormat format, byte[] key) {
    if (leaf.entries() == 0) {
      return Outcome.ABSENT;
    }
    byte[] encoded = leaf.encoded(key);
    int block = leaf.blockFor(key, encoded);
    int index = leaf.searchStored(block, leaf.isEncoded(block) ? encoded : key);
    if (index < 0) {
      return Outcome.ABSENT;
    }
    int count = leaf.count(block);
    if (count == 1 || !leaf.usesOnly(format.codec())) {
      return Outcome.DECLINED;
    }
    byte[] out = Scratch.get().block;
    int keysAt = leaf.keysAt(block);
    int keysLength = leaf.valuesAt(block) - keysAt;
    int keysEnd =
        leaf.keyFormat(block)
            .delete(leaf.bytes(), keysAt, keysLength, count, index, out, Block.keysAt(0));
    finish(leaf, block, out, keysEnd, index, 1, null);
    return Outcome.REMOVED;
  }

  /** Completes the new block in {@code out}, which has its keys, and puts it into the leaf. */
  private static void finish(
      Leaf leaf,
      int block,
      byte[] out,
      int keysEnd,
      int index,
      int removed,
      byte @Nullable [] value) {
    int count = leaf.count(block);
    int end =
        Values.splice(
            leaf.bytes(),
            leaf.valuesAt(block),
            leaf.end(block),
            count,
            index,
            removed,
            value,
            out,
            keysEnd);
    int newCount = count - removed + (value == null ? 0 : 1);
    Block.writeHeader(out, 0, leaf.keyFormat(block), newCount, keysEnd, end);
    leaf.replaceBlock(block, out, end);
  }
}
