package io.packtree.codecs.internal.values;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Values that copy codes from their earlier version. */
class PrecedentTest {
  private final Random random = new Random(1);
  private final ValueDictionary dictionary = ValueDictionary.train(Values.JSON.take(300, 1), 8192);
  private final ValueEncoder encoder = dictionary.encoder();
  private int found;

  private static byte[] join(byte[] first, byte[] second, byte[] third) {
    int length = first.length + second.length + third.length;
    return ByteBuffer.allocate(length).put(first).put(second).put(third).array();
  }

  /** The value lies among other bytes, which must not be taken for its own. */
  private byte[] compressAfter(byte[] earlier, byte[] value) {
    byte[] around = join(Values.noise(random, 5), value, Values.noise(random, 3));
    int to = 5 + value.length;
    Precedent precedent = dictionary.precedent(earlier, 0, earlier.length, around, 5, to);
    if (precedent == null) {
      return Values.compress(encoder, value);
    }
    found++;
    byte[] out = new byte[2 * value.length + 5];
    byte[] compressed =
        Arrays.copyOf(out, encoder.compress(around, 5, to, precedent, out, 0, out.length));
    int room = random.nextInt(compressed.length);
    Precedent again = dictionary.precedent(earlier, 0, earlier.length, around, 5, to);
    assertThat(encoder.compress(around, 5, to, again, new byte[room], 0, room)).isEqualTo(-1);
    return compressed;
  }

  @ParameterizedTest
  @EnumSource(names = "TINY", mode = EnumSource.Mode.EXCLUDE)
  void aValueThatIsCutAndExtendedAtBothEndsReadsBack(Values kind) {
    List<byte[]> parts = kind.take(600, 2);
    byte[] value = {};
    byte[] compressed = Values.compress(encoder, value);
    for (int i = 0; i < parts.size(); i += 2) {
      int from = Math.max(random.nextInt(1 + value.length / 8), value.length - 20_000);
      int to = Math.max(from, value.length - random.nextInt(40));
      byte[] front = random.nextInt(4) == 0 ? parts.get(i) : new byte[0];
      value = join(front, Arrays.copyOfRange(value, from, to), parts.get(i + 1));
      compressed = compressAfter(compressed, value);
      assertArrayEquals(value, Values.decompress(dictionary, compressed));
    }
    assertThat(found).isGreaterThan(50);
  }

  @Test
  void aListThatIsAlwaysAppendedToStaysAboutAsSmallAsIfCompressedAnew() {
    byte[] value = {']'};
    byte[] compressed = Values.compress(encoder, value);
    for (byte[] record : Values.JSON.take(200, 2)) {
      int from = Math.max(0, value.length - 8000);
      value = join(Arrays.copyOfRange(value, from, value.length - 1), record, new byte[] {']'});
      compressed = compressAfter(compressed, value);
    }
    assertThat(found).isGreaterThan(190);
    assertThat(compressed.length).isLessThan(Values.compress(encoder, value).length * 5 / 4);
  }

  @Test
  void unrelatedValuesShareNothing() {
    List<byte[]> values = Values.LISTS.take(50, 2);
    for (int i = 1; i < values.size(); i++) {
      compressAfter(Values.compress(encoder, values.get(i - 1)), values.get(i));
    }
    assertThat(found).isZero();
  }
}
