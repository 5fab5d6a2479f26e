package io.packtree.codecs.internal;

/**
 * A run of fields of one width, 0 to 32 bits, packed from the lowest bit of the byte at {@code at}.
 * Spare bits in the last byte are zero, and no method writes beyond that byte.
 */
public final class BitFields {
  private BitFields() {}

  static int byteLength(int fields, int width) {
    return (fields * width + 7) >>> 3;
  }

  static int widthOf(int value) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(value);
  }

  /** Returns a mask of the lowest 0 to 63 bits. */
  public static long mask(int bits) {
    return (1L << bits) - 1;
  }

  /** Returns at least 57 bits of the array, from the start of field {@code index} on. */
  static long window(byte[] in, int at, int index, int width) {
    int bit = index * width;
    return Bytes.getLongPadded(in, at + (bit >>> 3)) >>> (bit & 7);
  }

  static int get(byte[] in, int at, int index, int width) {
    return (int) (window(in, at, index, width) & mask(width));
  }

  static void set(byte[] block, int at, int index, int width, int value) {
    int position = at + ((index * width) >>> 3);
    int shift = (index * width) & 7;
    long others = Bytes.getLongPadded(block, position) & ~(mask(width) << shift);
    long word = others | (Integer.toUnsignedLong(value) << shift);
    Bytes.putLow(block, position, word, (shift + width + 7) >>> 3);
  }

  /** Packs values that fit the width, and returns the position after them. */
  static int pack(int[] values, int fields, int width, byte[] out, int at) {
    int position = at;
    int packed = 0;
    if (width > 0 && width <= Byte.SIZE) {
      // Eight narrow fields fill whole bytes of one long. Its spare bytes are overwritten next.
      int lastLong = at + byteLength(fields, width) - Long.BYTES;
      long next = 1L << width;
      for (; packed + 8 <= fields && position <= lastLong; packed += 8, position += width) {
        long high = joinFour(values, packed + 4, next) << (4 * width);
        Bytes.putLow(out, position, joinFour(values, packed, next) | high, Long.BYTES);
      }
    }
    long pending = 0;
    int bits = 0;
    for (int i = packed; i < fields && width > 0; i++) {
      pending |= Integer.toUnsignedLong(values[i]) << bits;
      bits += width;
      if (bits >= Integer.SIZE) {
        Bytes.putInt(out, position, (int) pending);
        position += Integer.BYTES;
        pending >>>= Integer.SIZE;
        bits -= Integer.SIZE;
      }
    }
    Bytes.putLow(out, position, pending, (bits + 7) >>> 3);
    return at + byteLength(fields, width);
  }

  /** Multiplies, since Java 17 shifts slowly by a variable. */
  private static long joinFour(int[] values, int from, long next) {
    return values[from]
        + next * (values[from + 1] + next * (values[from + 2] + next * values[from + 3]));
  }

  /** Writes {@code base} plus field {@code i} to {@code out[i + 1]}, for {@code from <= i < to}. */
  static void unpack(byte[] in, int at, int from, int to, int width, int base, int[] out) {
    int i = from;
    if (width == Integer.SIZE) {
      for (; i < to; i++) {
        out[i + 1] = base + Bytes.getInt(in, at + i * Integer.BYTES);
      }
    } else if (width <= FieldWord.WIDEST_OF_FOUR) {
      int mask = (int) mask(width);
      for (; i + 4 <= to; i += 4) {
        long word = window(in, at, i, width);
        for (int j = 1; j <= 4; j++, word >>>= width) {
          out[i + j] = base + ((int) word & mask);
        }
      }
    }
    for (; i < to; i++) {
      out[i + 1] = base + get(in, at, i, width);
    }
  }

  /** Adds up the fields from index {@code from} up to {@code to}. */
  static long sum(byte[] in, int at, int from, int to, int width) {
    long sum = 0;
    int i = from;
    if (width == Integer.SIZE) {
      for (; i < to; i++) {
        sum += Integer.toUnsignedLong(Bytes.getInt(in, at + i * Integer.BYTES));
      }
      return sum;
    }
    FieldWord word = FieldWord.inWindow(width);
    for (; to - i > word.fields(); i += word.fields()) {
      sum += word.sum(window(in, at, i, width), word.fields());
    }
    return sum + word.sum(window(in, at, i, width), to - i);
  }

  /** Searches the offsets of {@code count} keys, held in ascending fields, by bisection. */
  static int search(byte[] in, int at, int count, int width, int offset) {
    long sought = Integer.toUnsignedLong(offset);
    long mask = mask(width);
    int below = 0;
    for (int span = count; span > 1; span -= span >>> 1) {
      int half = span >>> 1;
      long middle = window(in, at, below + half - 1, width) & mask;
      below += half & (int) ((middle - sought) >> 63);
    }
    int index = below + 1;
    return index < count && get(in, at, below, width) == offset ? index : ~index;
  }

  /** Tells whether no narrower width would hold the fields. */
  static boolean needsWidth(byte[] in, int at, int fields, int width) {
    FieldWord word = FieldWord.inWindow(width);
    for (int i = 0; i < fields && width > 0; i += word.fields()) {
      long present = mask(Math.min(word.fields(), fields - i) * width);
      if ((window(in, at, i, width) & present & (word.starts() << (width - 1))) != 0) {
        return true;
      }
    }
    return width == 0;
  }

  /** Puts {@code value} at {@code index} of {@code fields} fields, moving the later ones up. */
  static void insert(byte[] block, int at, int fields, int width, int index, int value) {
    if (width == 0) {
      return;
    }
    int end = at + byteLength(fields + 1, width);
    int position = at + ((index * width) >>> 3);
    int shift = (index * width) & 7;
    long word = Bytes.getLongPadded(block, position);
    long carry = (word & mask(shift)) | (Integer.toUnsignedLong(value) << shift);
    word &= ~mask(shift);
    for (; position < end; position += Long.BYTES) {
      Bytes.putLow(block, position, (word << width) | carry, end - position);
      carry = word >>> (Long.SIZE - width);
      word = Bytes.getLongPadded(block, position + Long.BYTES);
    }
    clearSpareBits(block, end, (fields + 1) * width);
  }

  /** Takes the field at {@code index} out of two or more fields, moving the later ones down. */
  static void remove(byte[] block, int at, int fields, int width, int index) {
    if (width == 0) {
      return;
    }
    int end = at + byteLength(fields - 1, width);
    int position = at + ((index * width) >>> 3);
    long staying = mask((index * width) & 7);
    long word = Bytes.getLongPadded(block, position);
    for (; position < end; position += Long.BYTES) {
      long next = Bytes.getLongPadded(block, position + Long.BYTES);
      long moved = (word >>> width) | (next << (Long.SIZE - width));
      Bytes.putLow(block, position, (word & staying) | (moved & ~staying), end - position);
      staying = 0;
      word = next;
    }
    clearSpareBits(block, end, (fields - 1) * width);
  }

  private static void clearSpareBits(byte[] block, int end, int usedBits) {
    block[end - 1] &= (byte) (0xFF >>> (-usedBits & 7));
  }
}
