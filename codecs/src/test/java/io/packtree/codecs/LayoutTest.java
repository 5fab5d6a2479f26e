package io.packtree.codecs;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The stored bytes, worked out from docs/codecs.md. They are the same under every kernel. */
class LayoutTest {
  private final Random random = new Random(2);

  @ParameterizedTest
  @CsvSource({
    "0, bp128,        09 00 04 00 60 29 00",
    "1, pfor,         82 01 07 03 4b 08 02",
    "2, for,          09 01 08 14 90 59 13",
    "3, simd-for,     09 01 08 14 90 59 13",
    "4, vbyte,        00 02 00 ac 02 02",
    "5, masked-vbyte, 00 02 00 ac 02 02",
    "6, varint-gb,    40 00 02 00 2c 01 00 02",
    "7, none,         01 00 00 00 04 00 00 00 05 00 00 00 32 01 00 00 35 01 00 00"
  })
  void idsLabelsAndBytesNeverChange(int id, String label, String bytes) {
    Codec codec = Codec.ofId(id);
    assertThat(Codec.ofLabel(label)).isSameAs(codec);
    assertThat(hex(Keys.encode(codec, 10, 11, 14, 15, 316, 319))).isEqualTo(bytes);
  }

  @Test
  void theManualsExampleHolds() {
    Codec codec = Codec.BP128;
    byte[] block = new byte[codec.maxBytes(codec.blockSize()) + 32];
    int length = codec.encode(new int[] {10, 11, 14, 15, 316, 319}, 6, block, 0);
    assertThat(length).isEqualTo(7);
    assertThat(codec.search(block, 0, 6, 10, 316)).isEqualTo(4);
    assertThat(codec.append(block, 0, length, 6, 10, 319, 320)).isEqualTo(8);
    assertThat(codec.sum(block, 0, 7, 10)).isEqualTo(1005);
  }

  @Test
  void pforSetsAnOutlierAside() {
    int[] keys = Keys.withGaps(0, 9, i -> i == 3 ? 0x1FF : 1);
    assertThat(hex(Keys.encode(Codec.PFOR, keys))).isEqualTo("81 01 08 02 ff ff");
  }

  @Test
  void pforPicksTheCheapestWidth() {
    for (int round = 0; round < 300; round++) {
      int[] keys = Keys.random(random, 128, round % 33);
      int[] widths = new int[127];
      Arrays.setAll(widths, i -> 32 - Integer.numberOfLeadingZeros(keys[i + 1] - keys[i] - 1));
      int chosen = Keys.encode(Codec.PFOR, keys)[0] & 0x7F;
      for (int width = 0; width <= 32; width++) {
        assertThat(bits(widths, chosen)).isLessThanOrEqualTo(bits(widths, width));
      }
    }
  }

  private static long bits(int[] gapWidths, int width) {
    int widest = Arrays.stream(gapWidths).max().orElseThrow();
    long patches = Arrays.stream(gapWidths).filter(gapWidth -> gapWidth > width).count();
    return (long) gapWidths.length * width
        + (patches == 0 ? 0 : 16 + patches * (8 + widest - width));
  }

  @Test
  void bp128IsProportionalToCountAndWidth() {
    assertThat(Keys.encode(Codec.BP128, Keys.consecutive(128))).hasSize(1);
    assertThat(Keys.encode(Codec.BP128, Keys.withGaps(0, 9, i -> 7))).hasSize(1 + 3);
    assertThat(Keys.encode(Codec.BP128, Keys.withGaps(0, 65, i -> 7))).hasSize(1 + 24);
  }

  @ParameterizedTest
  @EnumSource(names = {"BP128", "PFOR"})
  void aDeleteCanGrowPackedGaps(Codec codec) {
    Block block = new Block(codec, Keys.consecutive(128), random);
    block.delete(64);
    assertThat(block.length()).isEqualTo(codec == Codec.BP128 ? 17 : 5);
  }

  @ParameterizedTest
  @EnumSource(
      names = {"BP128", "PFOR"},
      mode = EnumSource.Mode.EXCLUDE)
  void aDeleteNeverGrowsTheOtherCodecs(Codec codec) {
    for (int width = 0; width <= 32; width++) {
      Block block = new Block(codec, Keys.random(random, 100, width), random);
      while (block.count() > 1) {
        int before = block.length();
        block.delete(random.nextInt(1, block.count()));
        assertThat(block.length()).isLessThanOrEqualTo(before);
      }
    }
  }

  /**
   * A first gap that is stored longer than it need be would not survive a re-encoding, so it shows
   * that an edit left it alone. The gaps here are 0, 1, 1, 1, 3 and 1.
   */
  @ParameterizedTest
  @CsvSource({
    "VBYTE,        80 00 01 01 01 03 01,       80 00 01 01 01 01 01 01",
    "MASKED_VBYTE, 80 00 01 01 01 03 01,       80 00 01 01 01 01 01 01",
    "VARINT_GB,    01 00 00 01 01 01 00 03 01, 01 00 00 01 01 01 00 01 01 01"
  })
  void insertAndDeleteLeaveEarlierBytesAlone(Codec codec, String without, String with) {
    byte[] stored = HexFormat.ofDelimiter(" ").parseHex(without);
    byte[] block = Arrays.copyOf(stored, codec.maxBytes(9));
    int length = codec.insert(block, 0, stored.length, 7, 0, 5, 9);
    assertThat(hex(Arrays.copyOf(block, length))).isEqualTo(with);
    length = codec.delete(block, 0, length, 8, 0, 5);
    assertThat(hex(Arrays.copyOf(block, length))).isEqualTo(without);
  }

  /** Likewise, re-encoding would narrow these fields of eight bits. */
  @ParameterizedTest
  @CsvSource({"BP128, 08 01 02", "PFOR, 08 01 02", "FOR, 08 02 05", "SIMD_FOR, 08 02 05"})
  void appendIsInPlaceWhileTheWidthSuffices(Codec codec, String expected) {
    byte[] block = Arrays.copyOf(HexFormat.ofDelimiter(" ").parseHex(expected), codec.maxBytes(3));
    block[2] = -1;
    int length = codec.append(block, 0, 2, 2, 0, 2, 5);
    assertThat(hex(Arrays.copyOf(block, length))).isEqualTo(expected);
  }

  private static String hex(byte[] bytes) {
    return HexFormat.ofDelimiter(" ").formatHex(bytes);
  }
}
