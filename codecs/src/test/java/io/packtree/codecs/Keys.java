package io.packtree.codecs;

import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;

/** Blocks of keys as plain arrays: how tests make them, and the truth about them. */
public final class Keys {
  public static final long LARGEST = 0xFFFF_FFFFL;

  private Keys() {}

  /** Returns keys with these gaps, each cut down as far as the rest need to stay in 32 bits. */
  public static int[] withGaps(int first, int count, IntToLongFunction gapBefore) {
    int[] keys = new int[count];
    keys[0] = first;
    for (int i = 1; i < count; i++) {
      long previous = Integer.toUnsignedLong(keys[i - 1]);
      long room = LARGEST - previous - (count - i);
      keys[i] = (int) (previous + 1 + Math.min(gapBefore.applyAsLong(i), room));
    }
    return keys;
  }

  /** Returns keys anywhere in the range, with gaps of up to {@code width} bits, in some pattern. */
  public static int[] random(Random random, int count, int width) {
    long largestGap = (1L << width) - 1;
    int outlierOdds = 2 + random.nextInt(40);
    long usualGap = largestGap >>> random.nextInt(width + 1);
    IntToLongFunction gaps =
        switch (random.nextInt(4)) {
          case 0 -> i -> largestGap;
          case 1 -> i -> random.nextLong() & largestGap;
          case 2 -> i -> (random.nextLong() & largestGap) >>> random.nextInt(width + 1);
          default ->
              i -> random.nextLong() & (random.nextInt(outlierOdds) == 0 ? largestGap : usualGap);
        };
    int[] offsets = withGaps(0, count, gaps);
    long room = LARGEST - Integer.toUnsignedLong(offsets[count - 1]);
    long[] firsts = {0, room, Math.min(room, Integer.MAX_VALUE), random.nextLong(room + 1)};
    int first = (int) firsts[random.nextInt(firsts.length)];
    return Arrays.stream(offsets).map(offset -> first + offset).toArray();
  }

  public static int[] consecutive(int count) {
    return IntStream.range(0, count).toArray();
  }

  public static int[] inOrder(int[] lanes, int order, int count) {
    int[] keys = new int[count];
    Arrays.setAll(keys, index -> lanes[Codec.position(order, index)]);
    return keys;
  }

  public static long[] unsigned(int[] keys) {
    return Arrays.stream(keys).mapToLong(Integer::toUnsignedLong).toArray();
  }

  public static int[] with(int[] keys, int index, int key) {
    int[] longer = Arrays.copyOf(keys, keys.length + 1);
    System.arraycopy(keys, index, longer, index + 1, keys.length - index);
    longer[index] = key;
    return longer;
  }

  public static int[] without(int[] keys, int index) {
    return IntStream.range(0, keys.length).filter(i -> i != index).map(i -> keys[i]).toArray();
  }

  public static byte[] encode(Codec codec, int... keys) {
    byte[] out = new byte[codec.maxBytes(keys.length)];
    return Arrays.copyOf(out, codec.encode(keys, keys.length, out, 0));
  }
}
