package io.packtree.codecs.internal;

/**
 * Scalar code over gaps at seven bits a byte, lowest first; a set top bit means that more follow.
 */
public final class VarInts {
  static final int MAX_BYTES = 5;

  /** The bit of each of eight bytes that says that more follow. */
  static final long CONTINUATIONS = 0x8080808080808080L;

  private static final long EVEN_BYTES = 0x00FF00FF00FF00FFL;

  private VarInts() {}

  public static int lengthOf(int value) {
    return (BitFields.widthOf(value | 1) + 6) / 7;
  }

  /** Writes a value, and returns the position after it. */
  public static int write(byte[] out, int at, int value) {
    int position = at;
    int rest = value;
    for (; rest >>> 7 != 0; rest >>>= 7) {
      out[position++] = (byte) (rest | 0x80);
    }
    out[position] = (byte) rest;
    return position + 1;
  }

  /** Reads a value into the low half of the result, and the position after it into the high. */
  public static long read(byte[] in, int at) {
    int position = at;
    int current = in[position++];
    int value = current & 0x7F;
    for (int shift = 7; current < 0; shift += 7) {
      current = in[position++];
      value |= (current & 0x7F) << shift;
    }
    return cursor(position, value);
  }

  /** Pairs a position with a value, so that a method returns both without allocating. */
  static long cursor(int position, int value) {
    return ((long) position << Integer.SIZE) | Integer.toUnsignedLong(value);
  }

  public static int position(long cursor) {
    return (int) (cursor >>> Integer.SIZE);
  }

  public static int value(long cursor) {
    return (int) cursor;
  }

  /** Passes {@code gaps} gaps, and returns a cursor with the distance that they cover. */
  static long skip(byte[] in, int at, int gaps) {
    int position = at;
    int distance = gaps;
    int left = gaps;
    while (left > 0) {
      long word = Bytes.getLongPadded(in, position);
      if (left >= Long.BYTES && (word & CONTINUATIONS) == 0) {
        distance += sumOfBytes(word);
        position += Long.BYTES;
        left -= Long.BYTES;
      } else {
        long gap = read(in, position);
        distance += value(gap);
        position = position(gap);
        left--;
      }
    }
    return cursor(position, distance);
  }

  /** Writes the keys from index {@code from} on, given the one before and the gap at {@code at}. */
  static void decode(byte[] in, int at, int from, int count, int[] keys) {
    int position = at;
    int key = keys[from - 1];
    for (int i = from; i < count; i++) {
      int gap = in[position++];
      if (gap < 0) {
        long longer = read(in, position - 1);
        position = position(longer);
        gap = value(longer);
      }
      key += gap + 1;
      keys[i] = key;
    }
  }

  /**
   * Looks from index {@code from}, whose gap is at {@code at}, for the key at a positive {@code
   * distance} above the one before. Answers as {@code Codec.search}.
   */
  static int search(byte[] in, int at, int from, int count, long distance) {
    int position = at;
    long remaining = distance;
    int index = from;
    for (; index + Long.BYTES <= count; index += Long.BYTES, position += Long.BYTES) {
      long word = Bytes.getLongPadded(in, position);
      int span = sumOfBytes(word) + Long.BYTES;
      if ((word & CONTINUATIONS) != 0 || span >= remaining) {
        break;
      }
      remaining -= span;
    }
    for (; index < count; index++) {
      long gap = read(in, position);
      position = position(gap);
      remaining -= Integer.toUnsignedLong(value(gap)) + 1;
      if (remaining <= 0) {
        return remaining == 0 ? index : ~index;
      }
    }
    return ~count;
  }

  private static int sumOfBytes(long word) {
    long pairs = (word & EVEN_BYTES) + ((word >>> Byte.SIZE) & EVEN_BYTES);
    return (int) ((pairs * 0x0001000100010001L) >>> 48);
  }
}
