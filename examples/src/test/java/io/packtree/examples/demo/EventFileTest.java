package io.packtree.examples.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class EventFileTest {
  private static final String PLAIN = "id,time,amount\n7,1291191960000,1530\n8,1291191960001,-25\n";
  private static final List<String> EVENTS = List.of("7 1291191960000 1530", "8 1291191960001 -25");

  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(
      strings = {
        PLAIN,
        "7,1291191960000,1530\n8,1291191960001,-25",
        "a,b,c\r\n7,1291191960000,1530\r\n8,1291191960001,-25\r\n",
        "7,1291191960000,1530\r8,1291191960001,-25\r",
        "sep=;\nKunde;Zeit;Betrag\n7;1.291.191.960.000;1.530,00\n8;1291191960001;-25,00\n",
        "7\t1291191960000\t1530\n\t\t\n8\t1291191960001\t-25\n",
        "\"7\",\"1,291,191,960,000\",\"1,530\"\n\"8\",\"1291191960001\",\"(25)\"\n",
        "Sales in 2010,,\n\nid,time,amount,\n,,\n 7 , 1291191960000 , +1530 ,\n\n8,1291191960001,25-\n,,\n",
        "7.0,1.291191960000E+12,1 530\n008,'1291191960001,−25\n",
        "=\"7\",=\"1291191960000\",1'530\n8,1291191960001,-2.5e1\n",
        "7,1291191960000,\"$1,530.00\"\n8,1291191960001,($25.00)\n",
        "7;1291191960000;1.530,00 €\n8;1291191960001;-25,00 €\n",
        "amount_pence,customerId,timestamp_ms\n1530,7,1291191960000\n-25,8,1291191960001\n",
        ",ID,Note,Time,Amount\n0,7,\"a;b;\nc\",1291191960000,1530\n1,8,,1291191960001,-25\n"
      })
  void readsTheSameEventsHoweverTheyAreWritten(String text) throws Exception {
    assertThat(read(text.getBytes(UTF_8))).isEqualTo(EVENTS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void tellsEncodingAndCompressionByContent(Charset charset) throws Exception {
    String rows = PLAIN.substring(PLAIN.indexOf('7'));
    for (String text : List.of(PLAIN, rows, "\uFEFF" + PLAIN, "\uFEFF" + rows)) {
      assertThat(read(text.getBytes(charset))).isEqualTo(EVENTS);
      assertThat(read(gzip(text.getBytes(charset)))).isEqualTo(EVENTS);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1,234 | 0.5       | 1234
          1,234 | 0,5       | 1.234
          1.234 | 1.000.000 | 1234
          1.234 | 0.001     | 1.234
          """)
  void letsAnotherRowSettleWhatAMarkMeans(String amount, String later, String meaning)
      throws Exception {
    assertThat(read(("1;2;" + amount + "\n3;4;" + later).getBytes(UTF_8)))
        .startsWith("1 2 " + meaning);
  }

  @Test
  void keepsEveryDigitOfLongIds() throws Exception {
    assertThat(read("9223372036854775807,0,1\n-9223372036854775808,0,1".getBytes(UTF_8)))
        .containsExactly("9223372036854775807 0 1", "-9223372036854775808 0 1");
  }

  static Stream<Arguments> badFiles() {
    return Stream.of(
        arguments(PLAIN + "9,1.29119E+12,5", "line 4", "\"1.29119E+12\"", "digits are missing"),
        arguments(PLAIN + "9,2010-12-01 08:26,5", "line 4", "2010-12-01", "milliseconds since"),
        arguments(PLAIN + "9,-1,5", "line 4", "\"-1\"", "negative"),
        arguments(PLAIN + "\n\n9,1,5$5", "line 6", "\"5$5\"", "not a number"),
        arguments(PLAIN + "9,1,£5\n9,1,$5", "line 5", "\"$5\"", "one currency"),
        arguments(PLAIN + "9.5,1,5", "line 4", "\"9.5\"", "whole number"),
        arguments(PLAIN + "9223372036854775808,1,5", "line 4", "5808", "64 bits"),
        arguments(PLAIN + ",,1505", "line 4", "id", "empty"),
        arguments(PLAIN + "9,1", "line 4", "[9, 1]", "expected 3 cells"),
        arguments(PLAIN + "9,1,1,530", "line 4", "[9, 1, 1, 530]", "quote"),
        arguments(PLAIN + "9,1,\"1,530\"\n9,1,2", "line 4", "1,530", "thousands or decimals"),
        arguments(PLAIN + "9,1,\"5\n9,1,5\n", "line 4", "quote", "not closed"),
        arguments(PLAIN + PLAIN, "line 4", "\"id\"", "not a number"),
        arguments("1;2;1.5\n1;2;1,5", "line 2", "\"1,5\"", "same decimal mark"),
        arguments("C7,1291191960000,5\n8,1,5", "line 1", "\"C7\"", "not a number"),
        arguments("\"a\nb\",c,d\n7,1,x", "line 3", "\"x\"", "not a number"),
        arguments("time,who,what\n1,2,3", "line 1", "[time, who, what]", "name them"),
        arguments("id,time,amount\n", "events.csv", "no events", "Give rows"),
        arguments("", "events.csv", "no events", "Give rows"),
        arguments("PK\3\4", "events.csv", "workbook", "as CSV"));
  }

  @ParameterizedTest
  @MethodSource("badFiles")
  void namesThePlaceTheValueAndTheProblem(String text, String place, String value, String problem) {
    assertThatThrownBy(() -> read(text.getBytes(UTF_8)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(place + ":", value, problem);
  }

  @Test
  void refusesAnArchiveCutAnywhere() throws Exception {
    byte[] whole = gzip((PLAIN + "9,1,5\n".repeat(5000)).getBytes(UTF_8));
    for (int length = 2; length < whole.length; length += 7) {
      byte[] cut = Arrays.copyOf(whole, length);
      assertThatThrownBy(() -> read(cut)).hasMessageContaining("Check that it is whole");
    }
  }

  private List<String> read(byte[] content) throws IOException, BadInputException {
    return EventFile.read(Files.write(directory.resolve("events.csv"), content)).stream()
        .map(
            e ->
                e.id()
                    + " "
                    + e.timestampMs()
                    + " "
                    + e.amount().stripTrailingZeros().toPlainString())
        .toList();
  }

  private static byte[] gzip(byte[] content) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(content);
    }
    return bytes.toByteArray();
  }
}
