package io.packtree.codecs.internal.hope;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Counts in sample keys what a dictionary is made from. */
final class Trainer {
  /** A pair that was seen once says little about the keys to come. */
  private static final int FEWEST_SIGHTINGS = 2;

  private Trainer() {}

  /** Returns the most frequent pairs of bytes, at any offset, in ascending order. */
  static int[] frequentPairs(List<byte[]> samples) {
    int[] counts = new int[1 << 16];
    for (byte[] key : samples) {
      for (int at = 1; at < key.length; at++) {
        counts[(key[at - 1] & 0xFF) << 8 | (key[at] & 0xFF)]++;
      }
    }
    return IntStream.range(0, counts.length)
        .filter(pair -> counts[pair] >= FEWEST_SIGHTINGS)
        .boxed()
        .sorted(Comparator.comparingInt(pair -> -counts[pair]))
        .limit(Intervals.MOST_PAIRS)
        .mapToInt(Integer::intValue)
        .sorted()
        .toArray();
  }

  /** Returns how often the encoding of the samples meets each interval. */
  static long[] weights(List<byte[]> samples, Intervals intervals) {
    long[] weights = new long[intervals.count()];
    for (byte[] key : samples) {
      int at = 0;
      while (at < key.length) {
        int interval = intervals.of(key, at, key.length);
        weights[interval]++;
        at += intervals.symbolLength(interval);
      }
    }
    return weights;
  }
}
