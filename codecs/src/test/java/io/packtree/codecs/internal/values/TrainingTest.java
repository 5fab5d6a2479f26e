package io.packtree.codecs.internal.values;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class TrainingTest {
  @ParameterizedTest
  @CsvSource({"2048, 6", "16384, 8", "524288, 9"})
  void unseenJsonShrinks(int maxStoredBytes, double leastRatio) {
    ValueDictionary dictionary = ValueDictionary.train(Values.JSON.take(5000, 1), maxStoredBytes);
    assertThat(ratio(dictionary, Values.JSON.take(500, 2))).isGreaterThan(leastRatio);
  }

  @Test
  void listsShrinkAgainstADictionaryOfOtherRecords() {
    ValueDictionary dictionary = ValueDictionary.train(Values.TEXT.take(200, 1), 4096);
    assertThat(ratio(dictionary, Values.LISTS.take(50, 2))).isGreaterThan(2);
  }

  @Test
  void fixedTextStillShrinksWhenCountersAndDatesMoveOn() {
    ValueDictionary dictionary = ValueDictionary.train(orders("2026-12-24", 4000), 4096);
    assertThat(ratio(dictionary, orders("2027-01-05", 71_000))).isGreaterThan(3);
  }

  private static List<byte[]> orders(String day, int firstId) {
    String form =
        "{\"kind\":\"order\",\"state\":\"shipped\",\"day\":\"%s\",\"warehouse\":\"north\",\"number\":%d}";
    return IntStream.range(firstId, firstId + 400)
        .mapToObj(id -> Values.bytes(form.formatted(day, id)))
        .toList();
  }

  @Test
  void oneLargeSampleIsEnough() {
    byte[] zeros = new byte[3 << 20];
    assertThat(ratio(ValueDictionary.train(List.of(zeros), 2048), List.of(zeros)))
        .isGreaterThan(60);
  }

  @Test
  void noiseHardlyGrows() {
    ValueDictionary dictionary = ValueDictionary.train(Values.JSON.take(200, 1), 4096);
    assertThat(ratio(dictionary, List.of(Values.noise(new Random(1), 100_000))))
        .isBetween(0.99, 1.0);
  }

  @ParameterizedTest
  @EnumSource
  void aDictionaryIsRepeatableAndKeepsToItsSize(Values kind) {
    for (int maxStoredBytes : new int[] {2048, 5001}) {
      ValueDictionary dictionary = ValueDictionary.train(kind.take(300, 1), maxStoredBytes);
      assertThat(dictionary.toBytes())
          .hasSizeLessThanOrEqualTo(maxStoredBytes)
          .isEqualTo(ValueDictionary.train(kind.take(300, 1), maxStoredBytes).toBytes());
      assertThat(dictionary.heapBytes())
          .isBetween((long) dictionary.toBytes().length, 3L * maxStoredBytes);
      assertThat(dictionary.encoder().heapBytes()).isLessThan(16L * maxStoredBytes);
    }
  }

  @Test
  void samplesWithoutBytesGiveAnEmptyDictionary() {
    assertThat(ValueDictionary.train(List.of(), 2048).toBytes()).containsExactly(0, 0);
    assertThat(ValueDictionary.train(Collections.nCopies(9, new byte[0]), 2048).toBytes())
        .containsExactly(0, 0);
  }

  private static double ratio(ValueDictionary dictionary, List<byte[]> values) {
    ValueEncoder encoder = dictionary.encoder();
    return values.stream().mapToDouble(value -> value.length).sum()
        / values.stream().mapToInt(value -> Values.compress(encoder, value).length).sum();
  }
}
