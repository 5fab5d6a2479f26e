package io.packtree.codecs.internal.values;

import static io.packtree.codecs.internal.values.Values.bytes;
import static io.packtree.codecs.internal.values.Values.dictionaryOf;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Stored bytes, worked out by hand. */
class FormatTest {
  private static final HexFormat HEX = HexFormat.ofDelimiter(" ");
  private static final ValueDictionary SMALL = dictionaryOf(List.of("ab", "abcd", "e"));

  @Test
  void aDictionaryIsACountThenLengthsThenTokens() {
    assertThat(HEX.formatHex(SMALL.toBytes())).isEqualTo("03 00 02 04 01 61 62 61 62 63 64 65");
  }

  @Test
  void aValueIsItsLengthThenTheLongestTokens() {
    assertCompresses(SMALL, "", "00");
    assertCompresses(SMALL, "abcdeab", "07 01 02 00");
    assertCompresses(SMALL, "abcd".repeat(32), "80 01" + " 01".repeat(32));
  }

  @Test
  void otherBytesAreLiterals() {
    assertCompresses(SMALL, "abcab", "05 00 f6 63 00");
    assertCompresses(SMALL, "12345678", "08 fd 31 32 33 34 35 36 37 38");
    assertCompresses(SMALL, "123456789", "09 fe 08 31 32 33 34 35 36 37 38 39");
  }

  @Test
  void aRepeatMayOverlapItsSource() {
    assertCompresses(SMALL, "xyz".repeat(100), "ac 02 f8 78 79 7a ff ff 03 00 ff 1e 05 01");
  }

  @Test
  void tokensTakeTwoByteCodesOnlyWhenTheyMust() {
    assertCompresses(numbered(246), "<245>", "05 f5");
    assertCompresses(numbered(247), "<244><245><246>", "0f f4 f5 00 f5 01");
    assertCompresses(numbered(501), "<244><500>", "0a f4 f5 ff");
    assertCompresses(numbered(502), "<243><244><501>", "0f f3 f4 00 f5 01");
    assertCompresses(numbered(32_768), "<117><118><32767>", "11 75 76 00 f5 89");
  }

  private static ValueDictionary numbered(int count) {
    return dictionaryOf(IntStream.range(0, count).mapToObj(i -> "<" + i + ">").toList());
  }

  private static void assertCompresses(
      ValueDictionary dictionary, String value, String compressed) {
    assertThat(Values.decompress(dictionary, HEX.parseHex(compressed))).isEqualTo(bytes(value));
    assertThat(HEX.formatHex(Values.compress(dictionary.encoder(), bytes(value))))
        .isEqualTo(compressed);
  }
}
