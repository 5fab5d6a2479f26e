package io.packtree.codecs.internal.hope;

/**
 * The code of each interval. Codes are in the intervals' order and leave no bit string out, so
 * their lengths determine them. Only interval 0, the end of a key, has a code of all zeros.
 */
final class Codes {
  static final int MOST_BITS = 16;

  /** Each code, filled up with zeros to 16 bits. */
  private final char[] padded;

  private final byte[] lengths;

  /** Takes lengths of 1 to 16 bits. */
  Codes(int[] bits) {
    padded = new char[bits.length];
    lengths = new byte[bits.length];
    int next = 0;
    for (int interval = 0; interval < bits.length; interval++) {
      int span = 1 << (MOST_BITS - bits[interval]);
      if (next % span != 0) {
        throw damaged("code " + interval + " overlaps the one before");
      }
      padded[interval] = (char) next;
      lengths[interval] = (byte) bits[interval];
      next += span;
    }
    if (next != 1 << MOST_BITS) {
      throw damaged("its code lengths do not add up");
    }
  }

  int padded(int interval) {
    return padded[interval];
  }

  int length(int interval) {
    return lengths[interval];
  }

  int heapBytes() {
    return padded.length * (Character.BYTES + Byte.BYTES);
  }

  static IllegalArgumentException damaged(String reason) {
    return new IllegalArgumentException(
        "The bytes are damaged or are no key dictionary: " + reason);
  }
}
