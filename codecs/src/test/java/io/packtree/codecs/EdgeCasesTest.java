package io.packtree.codecs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The inputs on which other integer codecs have failed. */
class EdgeCasesTest {
  private final Random random = new Random(1);

  @ParameterizedTest
  @EnumSource
  void anOutlierOfEveryWidthSurvivesFirstInTheMiddleAndLast(Codec codec) {
    int count = codec.blockSize();
    for (int width = 0; width <= 32; width++) {
      long gap = (1L << width) - 1;
      for (int place : new int[] {1, count / 2, count - 1}) {
        new Block(codec, Keys.withGaps(0, count, i -> i == place ? gap : 0), random)
            .assertReads(32);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void keysAreOrderedAsUnsignedNumbers(Codec codec) {
    new Block(codec, new int[] {0, -1}, random).assertReads(0);
    int[] keys = {0, 127, 128, 255, 256, Integer.MAX_VALUE, Integer.MIN_VALUE, -2, -1};
    new Block(codec, keys, random).assertReads(0);
    new Block(codec, Keys.withGaps(-codec.blockSize(), codec.blockSize(), i -> 0), random)
        .assertReads(32);
  }

  @ParameterizedTest
  @EnumSource
  void incompressibleBlocksStayWithinTheirBoundAtTheEdgeOfAnArray(Codec codec) {
    for (int count : new int[] {1, 2, 3, codec.blockSize() - 1, codec.blockSize()}) {
      int[] keys =
          random
              .longs(0, Keys.LARGEST + 1)
              .distinct()
              .limit(count)
              .sorted()
              .mapToInt(key -> (int) key)
              .toArray();
      Block block = new Block(codec, keys, random);
      block.assertReads(0);
      assertThat(Keys.encode(codec, keys)).isEqualTo(block.bytes());
    }
  }

  @ParameterizedTest
  @EnumSource
  void aSingleKeyTakesNoBytes(Codec codec) {
    assertThat(codec.encode(new int[] {-7}, 1, new byte[0], 0)).isZero();
    assertThat(codec.sum(new byte[0], 0, 1, -7)).isEqualTo(4_294_967_289L);
  }

  @ParameterizedTest
  @EnumSource
  void deletingAlternateKeysAndThenARunLeavesTheRest(Codec codec) {
    Block block = new Block(codec, Keys.consecutive(codec.blockSize()), random);
    for (int index = 1; index < block.count(); index++) {
      block.delete(index);
      block.assertDecodes();
    }
    while (block.count() > 10) {
      block.delete(5);
      block.assertDecodes();
    }
    block.assertReads(0);
  }

  @ParameterizedTest
  @EnumSource
  void impossibleCountsAndIndexesAreRefusedBeforeAnythingIsWritten(Codec codec) {
    int full = codec.blockSize();
    int[] keys = Keys.consecutive(full + 1);
    byte[] block = Keys.encode(codec, Keys.consecutive(full));
    int length = block.length;
    assertRefused("count is 0", () -> codec.encode(keys, 0, block, 0));
    assertRefused("count is " + (full + 1), () -> codec.encode(keys, full + 1, block, 0));
    assertRefused("count is " + full, () -> codec.append(block, 0, length, full, 0, full - 1, 999));
    assertRefused("count is " + full, () -> codec.insert(block, 0, length, full, 0, full, 999));
    assertRefused("index is 0", () -> codec.insert(block, 0, length, 5, 0, 0, 999));
    assertRefused("index is 0", () -> codec.delete(block, 0, length, full, 0, 0));
    assertRefused("index is " + full, () -> codec.select(block, 0, full, 0, full));
    assertRefused("keys.length is 5", () -> codec.decode(block, 0, 5, 0, new int[5]));
    assertRefused("keys.length is 5", () -> codec.decodeInLanes(block, 0, 5, 0, new int[5]));
    assertThat(block).isEqualTo(Keys.encode(codec, Keys.consecutive(full)));
  }

  @ParameterizedTest
  @EnumSource
  void keysOutOfOrderAreRefused(Codec codec) {
    assertRefused("ascending", () -> Keys.encode(codec, 1, 5, 5));
    assertRefused("ascending", () -> Keys.encode(codec, -1, 0));
    assertRefused("ascending", () -> codec.append(new byte[16], 0, 0, 1, 9, 9, 9));
  }

  @Test
  void unknownNamesAreRefusedWithTheKnownOnes() {
    assertRefused(
        "'BP128'; use one of bp128, pfor, for, simd-for, vbyte, masked-vbyte, varint-gb, none",
        () -> Codec.ofLabel("BP128"));
    assertRefused("id 8", () -> Codec.ofId(8));
  }

  private static void assertRefused(String message, Runnable call) {
    assertThatIllegalArgumentException().isThrownBy(call::run).withMessageContaining(message);
  }
}
