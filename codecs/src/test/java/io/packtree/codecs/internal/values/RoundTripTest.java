package io.packtree.codecs.internal.values;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RoundTripTest {
  private final Random random = new Random(1);

  @ParameterizedTest
  @EnumSource
  void aStoredDictionaryDecompressesEveryKindOfValue(Values trainedOn) {
    ValueDictionary trained = ValueDictionary.train(trainedOn.take(200, 1), 8192);
    ValueEncoder encoder = trained.encoder();
    byte[] stored = trained.toBytes();
    ValueDictionary read = ValueDictionary.read(surround(stored, 3, 2), 3, 3 + stored.length);
    for (Values kind : Values.values()) {
      for (byte[] value : kind.take(40, 2)) {
        assertRoundTripAmongOtherBytes(encoder, read, value);
      }
    }
  }

  @Test
  void aValueMayEndAnywhereInAToken() {
    ValueDictionary dictionary = ValueDictionary.train(Values.JSON.take(300, 1), 8192);
    ValueEncoder encoder = dictionary.encoder();
    byte[] list = Values.LISTS.take(1, 2).get(0);
    for (int length = 0; length < 600; length++) {
      byte[] out = new byte[2 * length + 5];
      int end = encoder.compress(list, 0, length, out, 0, out.length);
      assertArrayEquals(
          Arrays.copyOf(list, length), Values.decompress(dictionary, Arrays.copyOf(out, end)));
    }
  }

  @Test
  void aLargeValueThatRepeatsItselfShrinksWithoutTokens() {
    ValueDictionary empty = ValueDictionary.train(List.of(), 2048);
    for (int period : new int[] {1, 7, 300, 5000, 65_535, 65_536, 65_537}) {
      byte[] value = Values.noise(random, 1 << 20);
      for (int i = period; i < value.length; i++) {
        value[i] = value[i - period];
      }
      byte[] compressed = Values.compress(empty.encoder(), value);
      assertArrayEquals(value, Values.decompress(empty, compressed));
      if (period <= 5000) {
        assertThat(compressed.length).as("period %d", period).isLessThan(value.length / 10);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void compressingNeedsExactlyTheRoomOfItsResult(Values kind) {
    ValueEncoder encoder = ValueDictionary.train(Values.JSON.take(100, 1), 4096).encoder();
    for (byte[] value : kind.take(4, 2)) {
      int needed = Values.compress(encoder, value).length;
      for (int room = 0; room <= needed; room++) {
        int end = encoder.compress(value, 0, value.length, new byte[1 + room], 1, 1 + room);
        assertThat(end).isEqualTo(room == needed ? 1 + needed : -1);
      }
    }
  }

  @Test
  void threadsShareAnEncoder() {
    List<byte[]> values = Values.LISTS.take(300, 1);
    ValueEncoder encoder = ValueDictionary.train(values, 4096).encoder();
    assertArrayEquals(
        values.stream().map(value -> Values.compress(encoder, value)).toArray(),
        values.parallelStream().map(value -> Values.compress(encoder, value)).toArray());
  }

  private void assertRoundTripAmongOtherBytes(
      ValueEncoder encoder, ValueDictionary dictionary, byte[] value) {
    int before = random.nextInt(2) * 9;
    int after = random.nextInt(2) * 70;
    byte[] compressed = Values.compress(encoder, value);
    int valueEnd = before + value.length;
    int compressedEnd = before + compressed.length;

    byte[] leaf = surround(compressed, before, after);
    byte[] written = leaf.clone();
    Arrays.fill(written, before, compressedEnd, (byte) 0x55);
    byte[] source = surround(value, before, after);
    assertThat(encoder.compress(source, before, valueEnd, written, before, compressedEnd))
        .isEqualTo(compressedEnd);
    assertArrayEquals(leaf, written);

    byte[] out = source.clone();
    Arrays.fill(out, before, valueEnd, (byte) 0x55);
    assertThat(dictionary.decompressedLength(leaf, before, compressedEnd)).isEqualTo(value.length);
    dictionary.decompress(leaf, before, compressedEnd, out, before);
    assertArrayEquals(source, out);
  }

  private byte[] surround(byte[] bytes, int before, int after) {
    byte[] all = Values.noise(random, before + bytes.length + after);
    System.arraycopy(bytes, 0, all, before, bytes.length);
    return all;
  }
}
