package io.packtree.codecs.internal.hope;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CodeLengthsTest {
  @Test
  void costsWhatTheBestOrderedTreeCosts() {
    Random random = new Random(1);
    for (int round = 0; round < 1000; round++) {
      // Small weights make many ties.
      long[] weights = random.longs(random.nextInt(2, 17), 0, 2L << random.nextInt(10)).toArray();

      int[] lengths = CodeLengths.optimal(weights);

      long cost = IntStream.range(0, weights.length).mapToLong(i -> weights[i] * lengths[i]).sum();
      assertEquals(leastCost(weights), cost);
      assertFormsAnOrderedCode(lengths);
    }
  }

  @Test
  void limitsTheLengthsOfVeryUnequalWeights() {
    long[] weights = IntStream.range(0, 300).mapToLong(i -> i < 30 ? 1L << i : 0).toArray();
    assertThat(Arrays.stream(CodeLengths.optimal(weights)).max().orElseThrow()).isGreaterThan(16);

    int[] lengths = CodeLengths.limited(weights, 16);

    assertFormsAnOrderedCode(lengths);
    assertThat(lengths[29]).isLessThanOrEqualTo(2);
  }

  /** Of at most 16 bits a code. */
  private static void assertFormsAnOrderedCode(int[] lengths) {
    int next = 0;
    for (int length : lengths) {
      assertEquals(0, next % ((1 << 16) >> length));
      next += (1 << 16) >> length;
    }
    assertEquals(1 << 16, next);
  }

  /** Tries every split of every stretch of symbols. */
  private static long leastCost(long[] weights) {
    long[][] costs = new long[weights.length][weights.length];
    for (int first = weights.length - 1; first >= 0; first--) {
      long weight = weights[first];
      for (int last = first + 1; last < weights.length; last++) {
        weight += weights[last];
        long least = Long.MAX_VALUE;
        for (int split = first; split < last; split++) {
          least = Math.min(least, costs[first][split] + costs[split + 1][last]);
        }
        costs[first][last] = least + weight;
      }
    }
    return costs[0][weights.length - 1];
  }
}
