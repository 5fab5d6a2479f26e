package io.packtree.codecs.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.codecs.Kernel;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** The build runs this with each kernel and vector size, against the same plain arithmetic. */
class NumberBlocksTest {
  private final SplittableRandom random = new SplittableRandom(8);

  @Test
  void followsTheCodecsChoiceOfKernel() {
    assertThat(NumberKernels.ACTIVE == NumberKernels.SCALAR)
        .isEqualTo(Kernel.active() == Kernel.SCALAR);
  }

  @Test
  void sumsAndUnpacksFieldsOfEveryWidth() {
    for (int width = 1; width <= Integer.SIZE; width++) {
      for (int count : new int[] {1, 7, 31, 128, 131, 256}) {
        int bits = width;
        int[] fields = random.ints(count).map(field -> (field | field << 1) >>> -bits).toArray();
        byte[] in = new byte[3 + BitFields.byteLength(count, width) + 32 * random.nextInt(2)];
        random.nextBytes(in);
        BitFields.pack(fields, count, width, in, 3);
        int[] out = new int[count + 1];

        NumberBlocks.unpackFields(in, 3, count, width, out);
        assertThat(Arrays.copyOfRange(out, 1, count + 1)).isEqualTo(fields);
        assertThat(NumberBlocks.sumFields(in, 3, count, width))
            .isEqualTo(Arrays.stream(fields).mapToLong(Integer::toUnsignedLong).sum());
      }
    }
  }

  @Test
  void filtersAndSumsExactly() {
    for (int count = 1; count <= 256; count++) {
      long centre = random.nextBoolean() ? 0 : Long.MAX_VALUE;
      int narrowing = random.nextInt(64);
      long[] numbers = random.longs(count).map(n -> centre + (n >> narrowing)).toArray();
      long[] mask = random.longs(count, 0, 4).map(n -> n == 0 ? 0 : -1).toArray();
      long low = numbers[random.nextInt(count)];
      long high = numbers[random.nextInt(count)];
      long[] expected = mask.clone();
      BigInteger sum = BigInteger.ZERO;
      for (int i = 0; i < count; i++) {
        long n = numbers[i];
        expected[i] &= (low <= high ? low <= n && n <= high : low <= n || n <= high) ? -1 : 0;
        sum = sum.add(BigInteger.valueOf(n & expected[i]));
      }

      assertThat(NumberBlocks.keepBetween(numbers, mask, count, low, high))
          .isEqualTo(-Arrays.stream(expected).sum());
      assertThat(mask).isEqualTo(expected);
      long highs = NumberBlocks.sum(numbers, mask, count, 32);
      long lows = NumberBlocks.sum(numbers, mask, count, 0) - (highs << 32);
      assertThat(BigInteger.valueOf(highs).shiftLeft(32).add(BigInteger.valueOf(lows)))
          .isEqualTo(sum);
    }
  }
}
