package io.packtree.examples.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/** All of the demo that needs no broker. The CI script runs the whole of it. */
class DemoTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @TempDir Path directory;

  @Test
  void findsTheKnownAnswersInTheRetailData() {
    Path retail = Path.of("../../shared/data/online-retail-events.csv.gz");
    assumeTrue(Files.exists(retail));

    assertThat(run("--dry-run", "--events=" + retail)).isZero();
    assertThat(out.toString().lines())
        .containsExactly(
            "  ids      4,372",
            "  total    830,006,581",
            "  largest  id 14646: 27,948,902; id 18102: 25,643,849; id 17450: 18,748,217");
  }

  @Test
  void addsDecimalAmountsExactly() throws IOException {
    assertThat(run("--dry-run", events("1,0,0.1\n1,0,0.2\n2,0,1000\n3,0,-0.05"))).isZero();
    assertThat(out.toString()).contains("1,000.25", "id 2: 1,000.00; id 1: 0.30; id 3: -0.05");
  }

  @Test
  void refusesABadRowBeforeItStartsAnything() throws IOException {
    assertThat(run(events("1,0,5\n2,0,five"))).isEqualTo(2);
    assertThat(err.toString()).contains("line 2", "five").hasLineCount(1);
    assertThat(out.toString()).isEmpty();
  }

  @Test
  void refusesATotalThatWouldOverflow() throws IOException {
    assertThat(run(events("1,0,9223372036854775807\n1,0,1"))).isEqualTo(2);
    assertThat(err.toString()).contains("id 1", "64 bits");
  }

  @Test
  void saysWhereItLookedForAMissingFile() {
    assertThat(run("--events=missing.csv")).isEqualTo(2);
    assertThat(err.toString()).contains(Path.of("missing.csv").toAbsolutePath().toString());
  }

  @Test
  void noticesAWrongMissingOrExtraTotal() {
    Totals totals = new Totals(Map.of(1L, 10L, 2L, 20L), 0);

    assertThat(totals.firstDifference(Map.of(1L, 10L, 2L, 20L))).isEmpty();
    assertThat(totals.firstDifference(Map.of(1L, 10L, 2L, 21L)))
        .hasValue("id 2 has 21 instead of 20");
    assertThat(totals.firstDifference(Map.of(2L, 20L))).hasValue("id 1 has no total instead of 10");
    assertThat(totals.firstDifference(Map.of(1L, 10L, 2L, 20L, 3L, 0L)))
        .hasValue("id 3 has 0 instead of no total");
  }

  @Test
  void showsAGainBelowOneWhereTheSecondStoreIsWorse() {
    Result first = new Result(new Store("A", "", "native"), 1000, Duration.ofSeconds(1), 8000);
    Result second = new Result(new Store("B", "", "vector"), 3000, Duration.ofSeconds(2), 1000);

    assertThat(Result.table(first, second))
        .isEqualToNormalizingWhitespace(
            """
            records/s restore bytes on disk kernel
            A 1,000 1.00 s 8,000 native
            B 3,000 2.00 s 1,000 vector
            gain 3.0x 0.5x 8.0x
            """);
  }

  private String events(String text) throws IOException {
    return "--events=" + Files.writeString(directory.resolve("events.csv"), text);
  }

  private int run(String... arguments) {
    return new CommandLine(new Demo())
        .setOut(new PrintWriter(out))
        .setErr(new PrintWriter(err, true))
        .execute(arguments);
  }
}
