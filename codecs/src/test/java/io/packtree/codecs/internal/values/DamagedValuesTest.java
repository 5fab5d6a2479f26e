package io.packtree.codecs.internal.values;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class DamagedValuesTest {
  private static final HexFormat HEX = HexFormat.ofDelimiter(" ");
  private static final int MARGIN = 8;

  private final Random random = new Random(1);

  @ParameterizedTest
  @ValueSource(strings = {"", "80", "01", "81 01 00", "ff ff ff ff 07 00", "80 80 80 80 80 00"})
  void anImpossibleLengthIsRefused(String hex) {
    byte[] compressed = HEX.parseHex(hex);
    ValueDictionary dictionary = Values.dictionaryOf(List.of("ab"));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> dictionary.decompressedLength(compressed, 0, compressed.length))
        .withMessageContaining("length is impossible");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "02 01", // no such token
        "01 00", // too many bytes
        "03 00", // too few bytes
        "02 00 00", // a code after the end
        "02 f5", // half a code
        "02 f7 61", // half a literal
        "02 fe",
        "08 00 ff 00 02", // half a repeat
        "08 00 ff 00 00 00", // a repeat of itself
        "08 00 ff 00 03 00", // a repeat from before the value
        "08 00 ff 01 02 00" // a repeat past the end
      })
  void wrongCodesAreRefused(String hex) {
    byte[] compressed = HEX.parseHex(hex);
    ValueDictionary dictionary = Values.dictionaryOf(List.of("ab"));
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> dictionary.decompress(compressed, 0, compressed.length, new byte[99], MARGIN))
        .withMessageContaining("value is damaged");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "00", "01 00", "01 00 00", "01 00 02 61", "00 00 61", "ff ff 01"})
  void aWrongDictionaryIsRefused(String hex) {
    byte[] stored = HEX.parseHex(hex);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ValueDictionary.read(stored, 0, stored.length))
        .withMessageContaining("dictionary is damaged");
  }

  @Test
  void aDamagedValueIsRefusedOrStaysInItsPlace() {
    ValueDictionary dictionary = ValueDictionary.train(Values.JSON.take(500, 1), 8192);
    ValueEncoder encoder = dictionary.encoder();
    int refused = 0;
    int tried = 0;
    for (Values kind : Values.values()) {
      for (byte[] value : kind.take(30, 2)) {
        byte[] compressed = Values.compress(encoder, value);
        for (int i = 0; i < 40; i++, tried++) {
          refused += isRefused(dictionary, damage(compressed)) ? 1 : 0;
        }
      }
    }
    assertThat(refused).isStrictlyBetween(tried / 4, tried);
  }

  @Test
  void aDamagedDictionaryIsRefusedOrWorks() {
    byte[] stored = Values.dictionaryOf(List.of("a", "b", "ab", "aa", "aab", "abab")).toBytes();
    byte[] value = Values.bytes("aabababbbaaacab");
    int worked = 0;
    for (int i = 0; i < 3000; i++) {
      byte[] damaged = damage(stored);
      ValueDictionary dictionary;
      try {
        dictionary = ValueDictionary.read(damaged, 0, damaged.length);
      } catch (IllegalArgumentException refused) {
        continue;
      }
      assertArrayEquals(
          value, Values.decompress(dictionary, Values.compress(dictionary.encoder(), value)));
      worked++;
    }
    assertThat(worked).isStrictlyBetween(100, 2900);
  }

  private static boolean isRefused(ValueDictionary dictionary, byte[] compressed) {
    byte[] out = new byte[2 * MARGIN];
    try {
      int length = dictionary.decompressedLength(compressed, 0, compressed.length);
      assertThat(length).isBetween(0, 128 * compressed.length);
      out = new byte[length + 2 * MARGIN];
      dictionary.decompress(compressed, 0, compressed.length, out, MARGIN);
      return false;
    } catch (IllegalArgumentException refused) {
      return true;
    } finally {
      assertArrayEquals(new byte[MARGIN], Arrays.copyOf(out, MARGIN));
      assertArrayEquals(new byte[MARGIN], Arrays.copyOfRange(out, out.length - MARGIN, out.length));
    }
  }

  private byte[] damage(byte[] bytes) {
    if (random.nextInt(4) == 0) {
      return Arrays.copyOf(bytes, random.nextInt(bytes.length + 3));
    }
    byte[] damaged = bytes.clone();
    do {
      int other = random.nextBoolean() ? random.nextInt() : bytes[random.nextInt(bytes.length)];
      damaged[random.nextInt(bytes.length)] = (byte) other;
    } while (random.nextBoolean());
    return damaged;
  }
}
