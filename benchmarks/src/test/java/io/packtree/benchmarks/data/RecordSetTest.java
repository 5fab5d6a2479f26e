package io.packtree.benchmarks.data;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class RecordSetTest {
  private static final String TEXT =
      IntStream.range(1000, 2000)
          .mapToObj(key -> key + "\t{\"to\":\"Málaga\"}\n")
          .collect(Collectors.joining());

  @TempDir Path directory;

  static Stream<Arguments> sameRecords() throws IOException {
    return Stream.of(
        arguments("gzipped", gzip(TEXT.getBytes(UTF_8))),
        arguments("from Windows", ("\uFEFF" + TEXT.replace("\n", "\r\n")).getBytes(UTF_8)),
        arguments("UTF-16", TEXT.getBytes(UTF_16)),
        arguments("empty rows", TEXT.replace("\n", "\n\t\n").getBytes(UTF_8)));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("sameRecords")
  void readsFilesAsPeopleSaveThem(String how, byte[] file) throws IOException {
    Records records = load(file);

    assertThat(records.size()).as(how).isEqualTo(1000);
    assertThat(records.key(0, 0)).asString(UTF_8).isEqualTo("1000");
    assertThat(records.value(999, 0)).asString(UTF_8).isEqualTo("{\"to\":\"Málaga\"}");
  }

  static Stream<Arguments> badFiles() throws IOException {
    return Stream.of(
        arguments("line 1: found \"1000;", TEXT.replace('\t', ';').getBytes(UTF_8)),
        arguments("line 1001: the key \"1000\" came before", (TEXT + TEXT).getBytes(UTF_8)),
        arguments("line 1: found a second tab", TEXT.replace("\n", "\t\n").getBytes(UTF_8)),
        arguments("line 1: found quotes", ("1\t\"{\"\"a\"\":1}\"\n" + TEXT).getBytes(UTF_8)),
        arguments("line 1: found a header", ("Key\tValue\n" + TEXT).getBytes(UTF_8)),
        arguments("line 1: found JSON in the first", ("{}\t1\n" + TEXT).getBytes(UTF_8)),
        arguments("is not text in UTF-8", TEXT.getBytes(ISO_8859_1)),
        arguments("zero byte", TEXT.replace('á', 'a').getBytes(UTF_16LE)),
        arguments("whole, readable file", Arrays.copyOf(gzip(TEXT.getBytes(UTF_8)), 500)),
        arguments("has 0 records", new byte[0]));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("badFiles")
  void namesTheFileAndTheFault(String fault, byte[] file) {
    assertThatThrownBy(() -> load(file))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("flights.tsv.gz", fault);
  }

  @Test
  void readsKeysWhateverSeparatesTheColumns() throws IOException {
    Path file = Files.writeString(directory.resolve("keys"), "# ids\n1,a\n\"2\";b\n,,\n3\tc\n4");

    assertThat(KeyShape.firstColumn(file, 100)).containsExactly(1, 2, 3, 4);
  }

  @ParameterizedTest
  @ValueSource(strings = {"5", "7", "101", "8.0", "#N/A", "#DIV/0!"})
  void refusesAKeyThatIsNoLargerWholeNumber(String key) throws IOException {
    Path file = Files.writeString(directory.resolve("keys"), "# ids\n7,a\n" + key + ",b\n");

    assertThatThrownBy(() -> KeyShape.firstColumn(file, 100))
        .hasMessageContainingAll("line 3", "ascending");
  }

  /** The figures are those of the real sets. */
  @ParameterizedTest
  @CsvSource({"FLIGHTS, 221, 7.9", "ORDERS, 2121, 6.2", "ARTWORKS, 1763, 11.8"})
  void generatedRecordsResembleRealOnes(RecordSet set, long meanBytes, double ratio)
      throws IOException {
    Records records = set.load(directory);
    long raw = 0;
    long packed = 0;
    for (int first = 0; first < records.size() - 500; first += records.size() / 20) {
      ByteArrayOutputStream sample = new ByteArrayOutputStream();
      for (int record = first; sample.size() < 64 << 10; record++) {
        sample.write(records.value(record, 0));
      }
      raw += sample.size();
      packed += gzip(sample.toByteArray()).length;
    }

    assertThat(IntStream.range(0, records.size()).map(records::valueLength).average().orElseThrow())
        .isCloseTo((double) meanBytes, withinPercentage(15));
    assertThat(raw / (double) packed).isCloseTo(ratio, withinPercentage(20));
  }

  private Records load(byte[] file) throws IOException {
    Files.write(directory.resolve("flights.tsv.gz"), file);
    return RecordSet.FLIGHTS.load(directory);
  }

  private static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    }
    return packed.toByteArray();
  }
}
