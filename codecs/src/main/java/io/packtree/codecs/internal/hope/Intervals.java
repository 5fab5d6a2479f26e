package io.packtree.codecs.internal.hope;

import java.util.Arrays;

/**
 * Divides all byte strings, in order, into numbered intervals. The strings of an interval begin
 * with its <em>symbol</em> of one or two bytes, which is what the interval's code stands for.
 *
 * <p>Interval 0 is the empty string. Each chosen pair of bytes has an interval. What lies before,
 * between or after the pairs with one first byte is an interval for that byte alone. With no pairs
 * this is Single-Char. With pairs it is Double-Char, without entries for the pairs that are rare.
 */
final class Intervals {
  static final int MOST_PAIRS = 1536;

  private static final int WORDS_A_ROW = 256 / Long.SIZE;

  /** For each first byte: its first interval, and 16 bits higher the first word of its row. */
  private final int[] firsts = new int[256];

  /** Rows with a bit for each second byte that starts an interval. Row 0 has none. */
  private final long[] starts;

  /** For each word, the ones before it in its row. */
  private final char[] startsBefore;

  /** For each interval: its symbol's bytes, the first one lowest, and 16 bits higher how many. */
  private final int[] symbols;

  /** The pairs are ascending numbers, with the first byte as the higher one. */
  Intervals(int[] pairs) {
    int rows = 1 + (int) Arrays.stream(pairs).map(pair -> pair >>> 8).distinct().count();
    starts = new long[rows * WORDS_A_ROW];
    startsBefore = new char[starts.length];
    int[] found = new int[1 + 256 + 2 * pairs.length];
    int count = 1;
    int lastRow = 0;
    int next = 0;
    for (int first = 0; first < 256; first++) {
      boolean hasPairs = next < pairs.length && pairs[next] >>> 8 == first;
      int row = hasPairs ? ++lastRow * WORDS_A_ROW : 0;
      firsts[first] = row << 16 | count;
      int single = 1 << 16 | first;
      found[count++] = single;
      for (; next < pairs.length && pairs[next] >>> 8 == first; next++) {
        int second = pairs[next] & 0xFF;
        start(row, second);
        found[count++] = 2 << 16 | second << 8 | first;
        if (second < 0xFF && (next + 1 == pairs.length || pairs[next + 1] != pairs[next] + 1)) {
          start(row, second + 1);
          found[count++] = single;
        }
      }
    }
    symbols = Arrays.copyOf(found, count);
  }

  private void start(int row, int second) {
    starts[row + (second >>> 6)] |= 1L << second;
    for (int word = (second >>> 6) + 1; word < WORDS_A_ROW; word++) {
      startsBefore[row + word]++;
    }
  }

  int count() {
    return symbols.length;
  }

  /** The bytes of an interval's symbol, the first one lowest. */
  int symbol(int interval) {
    return symbols[interval] & 0xFFFF;
  }

  int symbolLength(int interval) {
    return symbols[interval] >>> 16;
  }

  /** The pairs as the constructor took them. */
  int[] pairs() {
    return Arrays.stream(symbols)
        .filter(symbol -> symbol >>> 16 == 2)
        .map(symbol -> Character.reverseBytes((char) symbol))
        .toArray();
  }

  /** Returns the interval of the string from {@code at} to {@code to}, which is not empty. */
  int of(byte[] key, int at, int to) {
    int first = firsts[key[at] & 0xFF];
    if (at + 1 == to) {
      return first & 0xFFFF;
    }
    int second = key[at + 1] & 0xFF;
    int word = (first >>> 16) + (second >>> 6);
    // The shift is by 63 less the second byte's place, and so keeps the starts up to it.
    return (first & 0xFFFF) + startsBefore[word] + Long.bitCount(starts[word] << ~second);
  }

  /** The same, if no pair was chosen. */
  static int withoutPairs(byte first) {
    return 1 + (first & 0xFF);
  }

  int heapBytes() {
    return (firsts.length + symbols.length) * Integer.BYTES
        + starts.length * (Long.BYTES + Character.BYTES);
  }
}
