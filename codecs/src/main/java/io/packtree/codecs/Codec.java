package io.packtree.codecs;

import io.packtree.codecs.internal.BlockFormat;
import io.packtree.codecs.internal.Bp128Format;
import io.packtree.codecs.internal.ForFormat;
import io.packtree.codecs.internal.KernelChoice;
import io.packtree.codecs.internal.Kernels;
import io.packtree.codecs.internal.LaneOrder;
import io.packtree.codecs.internal.PforFormat;
import io.packtree.codecs.internal.PlainFormat;
import io.packtree.codecs.internal.VByteFormat;
import io.packtree.codecs.internal.VarIntGbFormat;
import java.util.Arrays;
import java.util.stream.Collectors;

/**
 * The ways to compress a block of sorted integers, and to query and edit it while compressed.
 *
 * <p>A block is 1 to {@link #blockSize()} ints, strictly ascending as <em>unsigned</em> numbers.
 * The caller keeps its {@code count} and its {@code first} key. The bytes, which start at {@code
 * at}, hold only the other keys, relative to the first, so a block of one key takes none.
 *
 * <p>Operations are thread-safe and allocate nothing. A block may end at the edge of its array, but
 * is read fastest when 32 more bytes, of any content, follow it. Reads trust the bytes: pass those
 * from outside the process through {@link #isWellFormed} first.
 */
@SuppressWarnings("ImmutableEnumChecker") // Formats have no mutable state.
public enum Codec {
  /** Gaps, bit-packed at the width of the largest. The best choice for most keys. */
  BP128(0, "bp128", new Bp128Format(KernelChoice.KERNELS)),
  /** Gaps, bit-packed with the outliers set aside. Smaller than bp128 on uneven keys. */
  PFOR(1, "pfor", new PforFormat(KernelChoice.KERNELS)),
  /** Distances from the first key, bit-packed, so that any key is read in constant time. */
  FOR(2, "for", new ForFormat(Kernels.SCALAR)),
  /** The bytes of {@link #FOR}, decoded and summed by vector code. */
  SIMD_FOR(3, "simd-for", new ForFormat(KernelChoice.KERNELS)),
  /** Gaps, at seven bits a byte. */
  VBYTE(4, "vbyte", new VByteFormat(Kernels.SCALAR)),
  /** The bytes of {@link #VBYTE}, decoded and searched by vector code. */
  MASKED_VBYTE(5, "masked-vbyte", new VByteFormat(KernelChoice.KERNELS)),
  /** Gaps of one to four bytes, in groups of four behind a byte of their lengths. */
  VARINT_GB(6, "varint-gb", new VarIntGbFormat()),
  /** Four plain bytes a key. */
  NONE(7, "none", new PlainFormat(KernelChoice.KERNELS));

  private static final Codec[] ALL = values();

  private final int id;
  private final String label;
  private final BlockFormat format;

  Codec(int id, String label, BlockFormat format) {
    this.id = id;
    this.label = label;
    this.format = format;
  }

  /**
   * Returns the codec with this {@link #id()}.
   *
   * @throws IllegalArgumentException if there is none
   */
  public static Codec ofId(int id) {
    for (Codec codec : ALL) {
      if (codec.id == id) {
        return codec;
      }
    }
    throw new IllegalArgumentException(
        "Unknown codec id " + id + "; ids run from 0 to " + (ALL.length - 1));
  }

  /**
   * Returns the codec with this {@link #label()}.
   *
   * @throws IllegalArgumentException if there is none
   */
  public static Codec ofLabel(String label) {
    for (Codec codec : ALL) {
      if (codec.label.equals(label)) {
        return codec;
      }
    }
    String labels = Arrays.stream(ALL).map(Codec::label).collect(Collectors.joining(", "));
    throw new IllegalArgumentException("Unknown codec '" + label + "'; use one of " + labels);
  }

  /** Returns the number that names this codec in stored data. It never changes. */
  public int id() {
    return id;
  }

  /** Returns the name of this codec in settings, such as {@code simd-for}. */
  public String label() {
    return label;
  }

  /** Returns the most keys that a block holds. */
  public int blockSize() {
    return format.blockSize();
  }

  /** Returns a length that no block of {@code count} keys exceeds. */
  public int maxBytes(int count) {
    return count <= 1 ? 0 : format.maxBytes(count);
  }

  /**
   * Writes the first {@code count} of {@code keys} as a block, and no byte outside it.
   *
   * @return the block's length
   * @throws IllegalArgumentException if {@code count} is not between 1 and {@link #blockSize()}, or
   *     the keys do not ascend
   */
  public int encode(int[] keys, int count, byte[] out, int at) {
    requireBetween("count", count, 1, blockSize());
    for (int i = 1; i < count; i++) {
      requireAscending(keys[i - 1], keys[i]);
    }
    return count == 1 ? 0 : format.encode(keys, count, out, at);
  }

  /**
   * Writes a block's keys in order to {@code keys}, which must have room for {@link #blockSize()}.
   * What it holds beyond {@code count} is unspecified afterwards.
   */
  public void decode(byte[] in, int at, int count, int first, int[] keys) {
    requireBetween("keys.length", keys.length, blockSize(), Integer.MAX_VALUE);
    if (count == 1) {
      keys[0] = first;
    } else {
      format.decode(in, at, count, first, keys);
    }
  }

  /**
   * Decodes as {@link #decode} does, but leaves the keys in whichever order is fastest to write.
   *
   * @return that order, for {@link #position}. It depends on the block and on the {@link Kernel}.
   */
  public int decodeInLanes(byte[] in, int at, int count, int first, int[] keys) {
    requireBetween("keys.length", keys.length, blockSize(), Integer.MAX_VALUE);
    if (count == 1) {
      keys[0] = first;
      return LaneOrder.ASCENDING;
    }
    return format.decodeInLanes(in, at, count, first, keys);
  }

  /**
   * Returns where {@link #decodeInLanes} put the key at {@code index}, given the order that it
   * returned. In a partial block, that may be beyond {@code count}.
   */
  public static int position(int order, int index) {
    return LaneOrder.position(order, index);
  }

  /** Returns the index of {@code key}, or {@code ~insertionPoint} if the block lacks it. */
  public int search(byte[] in, int at, int count, int first, int key) {
    if (Integer.compareUnsigned(key, first) <= 0) {
      return key == first ? 0 : ~0;
    }
    return count == 1 ? ~1 : format.search(in, at, count, key - first);
  }

  /** Returns the index of the first key not below {@code key}, or {@code count} if all are. */
  public int lowerBound(byte[] in, int at, int count, int first, int key) {
    int found = search(in, at, count, first, key);
    return found < 0 ? ~found : found;
  }

  /**
   * Returns the key at {@code index}.
   *
   * @throws IllegalArgumentException unless {@code 0 <= index < count}
   */
  public int select(byte[] in, int at, int count, int first, int index) {
    requireBetween("index", index, 0, count - 1);
    return index == 0 ? first : first + format.select(in, at, count, index);
  }

  /** Returns the exact sum of the keys as unsigned numbers. */
  public long sum(byte[] in, int at, int count, int first) {
    long firsts = Integer.toUnsignedLong(first) * count;
    return count == 1 ? firsts : firsts + format.sum(in, at, count);
  }

  /**
   * Adds {@code key}, which is above the block's {@code last} key, where the block lies. There must
   * be room for {@code maxBytes(count + 1)} from {@code at}.
   *
   * @return the block's new length
   * @throws IllegalArgumentException if the block is full, or {@code key} is not above {@code last}
   */
  public int append(byte[] block, int at, int length, int count, int first, int last, int key) {
    requireBetween("count", count, 1, blockSize() - 1);
    requireAscending(last, key);
    return count == 1
        ? format.encodePair(block, at, key - first)
        : format.append(block, at, length, count, last - first, key - first);
  }

  /**
   * Adds {@code key}, which belongs at {@code index}, where the block lies. There must be room for
   * {@code maxBytes(count + 1)} from {@code at}.
   *
   * @return the block's new length
   * @throws IllegalArgumentException if the block is full, or unless {@code 1 <= index <= count}
   */
  public int insert(byte[] block, int at, int length, int count, int first, int index, int key) {
    requireBetween("count", count, 1, blockSize() - 1);
    requireBetween("index", index, 1, count);
    return count == 1
        ? format.encodePair(block, at, key - first)
        : format.insert(block, at, length, count, index, key - first);
  }

  /**
   * Removes the key at {@code index} where the block lies. Two gaps merge, so the block may grow:
   * there must be room for {@code maxBytes(count)} from {@code at}.
   *
   * @return the block's new length
   * @throws IllegalArgumentException unless {@code 1 <= index < count}
   */
  public int delete(byte[] block, int at, int length, int count, int first, int index) {
    requireBetween("index", index, 1, count - 1);
    return count == 2 ? 0 : format.delete(block, at, length, count, index);
  }

  /**
   * Tells whether the {@code length} bytes have the structure of a block of {@code count} keys, so
   * that every operation on them ends and stays in bounds. This is no checksum: damaged bytes may
   * pass, and give other keys.
   */
  public boolean isWellFormed(byte[] in, int at, int length, int count) {
    if (count < 1 || count > blockSize() || length < 0 || length > maxBytes(count)) {
      return false;
    }
    return count == 1 || (length > 0 && format.isWellFormed(in, at, length, count));
  }

  private static void requireAscending(int previous, int key) {
    if (!BlockFormat.isBelow(previous, key)) {
      throw notAscending(previous, key);
    }
  }

  private static IllegalArgumentException notAscending(int previous, int key) {
    return new IllegalArgumentException(
        "Keys must be strictly ascending as unsigned numbers, but "
            + Integer.toUnsignedString(key)
            + " follows "
            + Integer.toUnsignedString(previous));
  }

  private static void requireBetween(String name, int value, int min, int max) {
    if (value < min || value > max) {
      throw outOfRange(name, value, min, max);
    }
  }

  private static IllegalArgumentException outOfRange(String name, int value, int min, int max) {
    return new IllegalArgumentException(
        name + " is " + value + " but must be between " + min + " and " + max);
  }
}
