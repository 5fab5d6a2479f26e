package io.packtree.internal.engine.leaf;

import io.packtree.codecs.Codec;
import io.packtree.internal.engine.entry.Entries;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A way to store the sorted keys of one block. Methods that write return the position after their
 * last byte, and may scribble beyond it.
 */
public abstract class KeyFormat {
  /** Returned by an edit that this format cannot express; the block is then built anew. */
  static final int DECLINED = -1;

  static final int ANY_LENGTH = -1;

  private final int tag;
  private final int maxCount;

  KeyFormat(int tag, int maxCount) {
    this.tag = tag;
    this.maxCount = maxCount;
  }

  final int tag() {
    return tag;
  }

  final int maxCount() {
    return maxCount;
  }

  @Nullable Codec codec() {
    return null;
  }

  /** The length of all the block's keys, or {@link #ANY_LENGTH}. */
  public abstract int keyLength(byte[] bytes, int at);

  /** The first key as a {@linkplain ByteArrays#number number}, if the keys have 4 or 8 bytes. */
  abstract long firstNumber(byte[] bytes, int at);

  abstract int encode(Entries entries, int from, int count, byte[] out, int at);

  /** Places the keys of entries that the caller has reserved. */
  abstract void decode(byte[] bytes, int at, int count, Entries out, int from);

  abstract byte[] firstKey(byte[] bytes, int at, int count);

  abstract byte[] lastKey(byte[] bytes, int at, int count);

  /** Searches the first {@code limit} keys for one of a length that the block can hold. */
  abstract int searchFitting(byte[] bytes, int at, int count, int limit, byte[] key);

  /**
   * Copies the keys with one more, of a length that the block can hold.
   *
   * @param last the block's last key, if the new one follows it and the caller knows it
   */
  abstract int insert(
      byte[] bytes,
      int at,
      int length,
      int count,
      int index,
      byte[] key,
      byte @Nullable [] last,
      byte[] out,
      int outAt);

  /** Copies the keys, at least two, without one. */
  abstract int delete(
      byte[] bytes, int at, int length, int count, int index, byte[] out, int outAt);

  abstract boolean isWellFormed(byte[] bytes, int at, int length, int count);

  final boolean canHold(byte[] bytes, int at, byte[] key) {
    int length = keyLength(bytes, at);
    return length == key.length || length == ANY_LENGTH;
  }

  /** The index of any key among the first {@code limit}, or the complement of where it belongs. */
  final int search(byte[] bytes, int at, int count, int limit, byte[] key) {
    if (canHold(bytes, at, key)) {
      return searchFitting(bytes, at, count, limit, key);
    }
    // A shorter key comes just before itself padded with zeros, a longer one just after its start.
    int length = keyLength(bytes, at);
    int index = searchFitting(bytes, at, count, limit, Arrays.copyOf(key, length));
    return index < 0 ? index : key.length < length ? ~index : ~(index + 1);
  }
}
