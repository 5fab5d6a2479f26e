package io.packtree.codecs.internal.hope;

import static io.packtree.codecs.internal.ByteKeys.bytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIndexOutOfBoundsException;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.packtree.codecs.internal.ByteKeys;
import io.packtree.codecs.internal.hope.KeyDictionary.Scheme;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.NavigableSet;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class KeyDictionaryTest {
  /**
   * The pair "ab", and so 259 intervals: the end, the bytes below "a", "a" before and after the
   * pair, and the other bytes. Their codes have 8 or 9 bits, save the pair's, which is 01.
   */
  private static final String STORED = "01e2c201f7c7f8f8f8f85801f7f7f7f7f7f707f8f8f8d8";

  @Property(seed = "20261224", tries = 60)
  void keepsOrderAndDecodesWhateverTheSamples(
      @ForAll Scheme scheme, @ForAll ByteKeys shape, @ForAll long seed) {
    Random random = new Random(seed);
    List<byte[]> samples = List.copyOf(shape.someSet(random));
    KeyDictionary trained = KeyDictionary.train(samples, scheme);
    byte[] stored = trained.toBytes();
    KeyDictionary read =
        KeyDictionary.read(ByteKeys.amidNoise(stored, 2, random), 2, 2 + stored.length);
    NavigableSet<byte[]> keys = ByteKeys.sorted(300, () -> shape.near(samples, random));
    for (ByteKeys unlike : ByteKeys.values()) {
      keys.addAll(ByteKeys.sorted(40, () -> unlike.next(random)));
    }
    List.copyOf(keys).forEach(key -> keys.add(Arrays.copyOf(key, key.length + 1)));

    assertKeepsOrder(trained, read, keys, random);
  }

  @Test
  void keepsOrderForAllStringsOfUpToTwoBytesWithTheMostPairs() {
    Random random = new Random(1);
    byte[] noise = new byte[40_000];
    random.nextBytes(noise);
    KeyDictionary dictionary = KeyDictionary.train(List.of(noise), Scheme.DOUBLE_CHAR);
    Stream.Builder<byte[]> keys = Stream.<byte[]>builder().add(new byte[0]);
    for (int first = 0; first < 256; first++) {
      keys.add(new byte[] {(byte) first});
      for (int second = 0; second < 256; second++) {
        keys.add(new byte[] {(byte) first, (byte) second});
      }
    }

    assertKeepsOrder(dictionary, dictionary, keys.build().toList(), random);
    assertThat(dictionary.heapBytes()).isLessThan(72 << 10);
  }

  @Test
  void keysOfOneRepeatedByteGrowAndShrinkWithinTheBounds() {
    List<byte[]> keys =
        List.of(new byte[0], new byte[1], new byte[2], new byte[999], bytes("x".repeat(999)));
    for (Scheme scheme : Scheme.values()) {
      KeyDictionary dictionary = KeyDictionary.train(List.of(new byte[100_000]), scheme);

      assertKeepsOrder(dictionary, dictionary, keys, new Random(1));
      assertThat(encode(dictionary, new byte[800]).length).isLessThanOrEqualTo(200);
    }
  }

  @Test
  void uuidsShrinkToLittleMoreThanHalf() {
    assertThat(meanUuidBytes(Scheme.SINGLE_CHAR)).isLessThan(20.3);
    assertThat(meanUuidBytes(Scheme.DOUBLE_CHAR)).isLessThan(19.2);
  }

  @Test
  void bytesAreAsDocumented() {
    byte[] stored = HexFormat.of().parseHex(STORED);
    KeyDictionary dictionary = KeyDictionary.read(stored, 0, stored.length);

    assertThat(dictionary.toBytes()).isEqualTo(stored);
    assertThat(ByteKeys.listOf("", "\0", "a", "ab", "ababa", "ac", "\u00ff"))
        .map(key -> HexFormat.of().formatHex(encode(dictionary, key)))
        .containsExactly("", "01", "3f80", "40", "53f8", "8082", "ff80");
  }

  @Test
  void aKeyThatDoesNotFitIsRefused() {
    KeyDictionary dictionary = KeyDictionary.train(List.of(), Scheme.SINGLE_CHAR);
    byte[] packed = encode(dictionary, bytes("abcdef"));

    assertThatIndexOutOfBoundsException()
        .isThrownBy(() -> dictionary.decode(packed, 0, packed.length, new byte[5], 0));
  }

  @Test
  void aHugeNumberOfPairsIsRefusedBeforeItIsAllocated() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> KeyDictionary.read(HexFormat.of().parseHex("ffffffff07"), 0, 5))
        .withMessageContaining("too many pairs");
  }

  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aDamagedDictionaryIsRefusedOrIsStillOne() {
    Random random = new Random(1);
    List<byte[]> keys = List.copyOf(ByteKeys.sorted(50, () -> ByteKeys.TEXT.next(random)));
    byte[] intact = KeyDictionary.train(keys, Scheme.DOUBLE_CHAR).toBytes();
    int accepted = 0;
    for (int round = 0; round < 3000; round++) {
      byte[] damaged = ByteKeys.damage(intact, random);
      KeyDictionary dictionary;
      try {
        dictionary = KeyDictionary.read(damaged, 0, damaged.length);
      } catch (IllegalArgumentException | IndexOutOfBoundsException allowed) {
        continue;
      }
      accepted++;
      assertKeepsOrder(dictionary, dictionary, keys, random);
    }
    assertThat(accepted).isBetween(10, 1000);
  }

  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void anyBytesDecodeWithinTheBound() {
    Random random = new Random(1);
    for (ByteKeys shape : ByteKeys.values()) {
      List<byte[]> samples = List.copyOf(ByteKeys.sorted(200, () -> shape.next(random)));
      KeyDictionary dictionary = KeyDictionary.train(samples, Scheme.DOUBLE_CHAR);
      for (int round = 0; round < 500; round++) {
        byte[] packed = (round % 2 == 0 ? ByteKeys.BINARY : ByteKeys.EXTREMES).next(random);
        byte[] out = new byte[KeyDictionary.maxDecodedLength(packed.length)];

        assertTrue(dictionary.decode(packed, 0, packed.length, out, 0) <= out.length);
      }
    }
  }

  private static double meanUuidBytes(Scheme scheme) {
    Random random = new Random(1);
    List<byte[]> uuids = Stream.generate(() -> ByteKeys.uuid(random)).limit(3000).toList();
    KeyDictionary dictionary = KeyDictionary.train(uuids.subList(0, 2000), scheme);
    assertThat(dictionary.heapBytes()).isLessThan(26 << 10);
    return uuids.stream()
        .skip(2000)
        .mapToInt(key -> encode(dictionary, key).length)
        .average()
        .orElseThrow();
  }

  private static void assertKeepsOrder(
      KeyDictionary encoder, KeyDictionary decoder, Iterable<byte[]> ascending, Random random) {
    byte[] previous = null;
    for (byte[] key : ascending) {
      byte[] roomy = new byte[1 + KeyDictionary.maxEncodedLength(key.length)];
      int end = encoder.encode(ByteKeys.amidNoise(key, 4, random), 4, 4 + key.length, roomy, 1);
      byte[] packed = Arrays.copyOfRange(roomy, 1, end);
      assertTrue(previous == null || Arrays.compareUnsigned(previous, packed) < 0);
      assertTrue(key.length <= KeyDictionary.maxDecodedLength(packed.length));
      previous = packed;

      byte[] out = new byte[2 + key.length + random.nextInt(12)];
      Arrays.fill(out, (byte) 77);
      end = decoder.decode(ByteKeys.amidNoise(packed, 3, random), 3, 3 + packed.length, out, 2);
      assertArrayEquals(key, Arrays.copyOfRange(out, 2, end));
      for (int at = end + KeyDictionary.OVERRUN_BYTES; at < out.length; at++) {
        assertEquals(77, out[at]);
      }
    }
  }

  private static byte[] encode(KeyDictionary dictionary, byte[] key) {
    byte[] out = new byte[KeyDictionary.maxEncodedLength(key.length)];
    return Arrays.copyOf(out, dictionary.encode(key, 0, key.length, out, 0));
  }
}
