package io.packtree.codecs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.Test;

class InlineLimitTest {
  /** Its loop ends in a handler, so the padding follows a frame with locals. */
  public static final class Sum implements IntUnaryOperator {
    @Override
    public int applyAsInt(int last) {
      try {
        int sum = 0;
        for (int i = 1; i <= last; i++) {
          sum = Math.addExact(sum, i);
        }
        return sum;
      } catch (ArithmeticException overflow) {
        return -1;
      }
    }
  }

  /** Has nothing worth a call. */
  public static final class Twice implements IntUnaryOperator {
    @Override
    public int applyAsInt(int number) {
      return 2 * number;
    }
  }

  private static byte[] bytesOf(Class<?> type) throws IOException {
    try (InputStream in =
        type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
      return in.readAllBytes();
    }
  }

  @Test
  void aMethodThatLoopsGrowsOnceAndDoesWhatItDid() throws Exception {
    byte[] padded = InlineLimit.pad(bytesOf(Sum.class));
    assertThat(padded.length).isGreaterThan(bytesOf(Sum.class).length + 250);
    assertThat(InlineLimit.pad(padded)).hasSameSizeAs(padded);

    Class<?> loaded =
        new ClassLoader(null) {
          Class<?> define() {
            return defineClass(Sum.class.getName(), padded, 0, padded.length);
          }
        }.define();
    IntUnaryOperator sum = (IntUnaryOperator) loaded.getConstructor().newInstance();
    assertThat(sum.applyAsInt(100)).isEqualTo(5050);
    assertThat(sum.applyAsInt(100_000)).isEqualTo(-1);
  }

  @Test
  void aSmallHelperStaysAsItIs() throws IOException {
    assertThat(InlineLimit.pad(bytesOf(Twice.class))).hasSameSizeAs(bytesOf(Twice.class));
  }
}
