package io.packtree.codecs.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.packtree.codecs.Codec;
import io.packtree.codecs.Kernel;
import io.packtree.codecs.Keys;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class KernelsTest {
  /** Each run of the suite says in the pom which kernel it is there to test. */
  @Test
  void theKernelUnderTestIsTheOneInUse() {
    String expected = System.getProperty("expected.kernel");
    assumeTrue(expected != null, "not run by Maven");
    assertThat(Kernel.explanation()).containsPattern(expected).doesNotContain("\n");
    assertThat(Kernel.active())
        .isEqualTo(expected.startsWith("Vector") ? Kernel.VECTOR : Kernel.SCALAR);
  }

  static Stream<Named<Function<Kernels, BlockFormat>>> formats() {
    return Stream.of(
        Named.of("bp128", Bp128Format::new),
        Named.of("pfor", PforFormat::new),
        Named.of("for", ForFormat::new),
        Named.of("vbyte", VByteFormat::new),
        Named.of("none", PlainFormat::new));
  }

  /** The arrays end at the block, and just short of and at the room that a vector loop needs. */
  @ParameterizedTest
  @MethodSource("formats")
  void vectorAndScalarCodeAgreeAtEveryWidth(Function<Kernels, BlockFormat> format) {
    assumeTrue(Kernel.active() == Kernel.VECTOR, Kernel.explanation());
    BlockFormat scalar = format.apply(Kernels.SCALAR);
    BlockFormat vector = format.apply(KernelChoice.KERNELS);
    Random random = new Random(4);
    for (int width = 0; width <= 32; width++) {
      for (int count = scalar.blockSize(); count > 1; count -= random.nextInt(1, 16)) {
        int[] keys = Keys.random(random, count, width);
        byte[] page = new byte[scalar.maxBytes(count) + 32];
        random.nextBytes(page);
        byte[] vectorPage = page.clone();
        int length = scalar.encode(keys, count, page, 0);
        assertEquals(length, vector.encode(keys, count, vectorPage, 0));
        assertArrayEquals(page, vectorPage);
        for (int slack : new int[] {0, 15, 16, 31, 32}) {
          int offset = keys[random.nextInt(1, count)] - keys[0];
          byte[] in = Arrays.copyOf(page, length + slack);
          assertArrayEquals(keys, decode(scalar, in, keys));
          assertArrayEquals(keys, decode(vector, in, keys));
          assertEquals(scalar.sum(in, 0, count), vector.sum(in, 0, count));
          for (int sought : new int[] {offset, (offset + 1) | 1}) {
            assertEquals(scalar.search(in, 0, count, sought), vector.search(in, 0, count, sought));
          }
        }
      }
    }
  }

  /** Lane loops read a full block's length, so a partial one is followed by all ones or nothing. */
  @Test
  void lanesHoldEveryKeyAtEveryWidthAndCount() {
    Codec codec = Codec.BP128;
    Random random = new Random(6);
    int[] lanes = new int[codec.blockSize()];
    for (int width = 0; width <= 10; width++) {
      for (int count = 60; count <= codec.blockSize(); count++) {
        int[] keys = Keys.random(random, count, width);
        byte[] page = new byte[codec.maxBytes(codec.blockSize())];
        Arrays.fill(page, (byte) -1);
        int length = codec.encode(keys, count, page, 0);
        for (byte[] in : List.of(page, Arrays.copyOf(page, length + 32))) {
          int order = codec.decodeInLanes(in, 0, count, keys[0], lanes);
          assertArrayEquals(keys, Keys.inOrder(lanes, order, count));
          assertEquals(Arrays.stream(Keys.unsigned(keys)).sum(), codec.sum(in, 0, count, keys[0]));
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 16", "2, 16", "3, 8", "4, 8", "5, 4", "6, 4", "7, 4", "8, 4", "9, 4", "10, 1"})
  void aLaneTakesARunOfTheLargestGaps(int width, int run) {
    assumeTrue(Kernel.explanation().contains("256-bit"), Kernel.explanation());
    int[] keys = Keys.withGaps(7, 128, i -> (1 << width) - 1);
    byte[] block = Keys.encode(Codec.BP128, keys);
    int[] lanes = new int[128];
    int order =
        Codec.BP128.decodeInLanes(Arrays.copyOf(block, block.length + 32), 0, 128, 7, lanes);
    assertEquals(keys[run], lanes[1]);
    assertArrayEquals(keys, Keys.inOrder(lanes, order, 128));
  }

  private static int[] decode(BlockFormat format, byte[] in, int[] keys) {
    int[] decoded = new int[format.blockSize()];
    format.decode(in, 0, keys.length, keys[0], decoded);
    return Arrays.copyOf(decoded, keys.length);
  }
}
