package io.packtree.codecs.internal;

import java.util.stream.IntStream;

/**
 * Adds up the fields of one width in a long, without unpacking them. This is a record because the
 * JIT folds the components of a constant one.
 *
 * @param fields how many are taken at once: a power of two
 * @param starts the lowest bit of each field
 * @param pairStarts the lowest bit of every other field
 * @param evenFields all bits of every other field
 * @param pairMask all bits of the first two fields
 */
record FieldWord(
    int width, int fields, long starts, long pairStarts, long evenFields, long pairMask) {
  /** The largest width at which a {@link BitFields#window} holds four fields. */
  static final int WIDEST_OF_FOUR = 14;

  private static final int WINDOW_BITS = 57;

  /** Up to this width a pair of fields has no room for the sum, so bits are counted instead. */
  private static final int WIDEST_COUNTED = 3;

  private static final FieldWord[] IN_WINDOW =
      IntStream.rangeClosed(0, Integer.SIZE)
          .mapToObj(width -> of(width, Integer.highestOneBit(WINDOW_BITS / Math.max(width, 1))))
          .toArray(FieldWord[]::new);

  /** Returns the word of as many fields as a {@link BitFields#window} is sure to hold. */
  static FieldWord inWindow(int width) {
    return IN_WINDOW[width];
  }

  static FieldWord of(int width, int fields) {
    long pairStarts = everyNthBit(2 * width, (fields + 1) / 2);
    return new FieldWord(
        width,
        fields,
        everyNthBit(width, fields),
        pairStarts,
        pairStarts * BitFields.mask(width),
        BitFields.mask(Math.min(2 * width, WINDOW_BITS)));
  }

  /** Returns the sum of the first {@code count} fields of a window. */
  long sum(long window, int count) {
    return sum(window & BitFields.mask(count * width));
  }

  /** Returns the sum of the fields of a word that has no other bits. */
  long sum(long word) {
    if (width <= WIDEST_COUNTED) {
      int twos = width > 1 ? Long.bitCount(word & (starts << 1)) : 0;
      int fours = width > 2 ? Long.bitCount(word & (starts << 2)) : 0;
      return Long.bitCount(word) + twos + 3L * fours;
    }
    // The multiplication adds every pair into the last one.
    long pairs = (word & evenFields) + ((word >>> width) & evenFields);
    return ((pairs * pairStarts) >>> (((fields - 1) & -2) * width)) & pairMask;
  }

  /** Returns all bits of the fields whose index has the bit {@code half}. */
  long upperHalves(int half) {
    long bits = 0;
    for (int i = 0; i < fields; i++) {
      bits |= (i & half) == 0 ? 0 : BitFields.mask(width) << (i * width);
    }
    return bits;
  }

  private static long everyNthBit(int n, int count) {
    long bits = 0;
    for (int i = 0; i < count; i++) {
      bits |= 1L << (i * n);
    }
    return bits;
  }
}
