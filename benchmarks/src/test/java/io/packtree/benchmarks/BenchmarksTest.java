package io.packtree.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class BenchmarksTest {
  private static final String COUNTS = "\"4M clustered Long keys, timestamped counts\"";

  @TempDir Path directory;

  @Test
  void reportsRatiosAndChartsFromEarlierFigures() throws IOException {
    Files.writeString(
        directory.resolve("results.csv"),
        """
        T,get,ns,RocksDB,6000,
        T,get,µs,RocksDB,30,p99.9
        T,get,ms,RocksDB,2,slowest call
        T,just after the restore,ns,RocksDB,100,
        T,get,ns,PackTree,1500,
        T,get,µs,PackTree,10,p99.9
        T,get,ms,PackTree,8,slowest call
        T,just after the restore,ns,PackTree,200,
        """
            .replace("T,", COUNTS + ","));

    assertThat(run("--report")).isZero();

    assertThat(Files.readString(directory.resolve("results.md")))
        .contains("counts | get 4.00 | 0.500 |  |  |  |  | 3.00 | 0.250 | 8.00 |")
        .contains("|  | PackTree | RocksDB | Gain |\n|---|--:|--:|--:|\n")
        .contains("| get, ns | 1,500 | 6,000 | 4.00 |");
    assertThat(Files.readString(directory.resolve("details.md")))
        .contains("| get | PackTree | 1,500 | 10.0 | 8.00 |");
    assertThat(directory.resolve("counts.png")).isNotEmptyFile();
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void profilesOnePeerAndKeepsTheOthersFigures() throws IOException {
    Files.writeString(directory.resolve("results.csv"), "\"Records, sessions\",step,ns,RocksDB,7");

    assertThat(run("--quick", "--only=sessions", "--peers=PackTree", "--profile", "--keep"))
        .isZero();

    assertThat(Files.readString(directory.resolve("results.md")))
        .containsPattern("\\| step, ns \\| [\\d,]+ \\| 7.00 \\|");
    assertThat(Files.readString(directory.resolve("profile-records-sessions-packtree.txt")))
        .contains("=== step", "=== restore", "SessionSuite.run");
  }

  @Test
  void reportsRecordsASecondAndTheirGeometricMean() throws IOException {
    Files.writeString(
        directory.resolve("results.csv"),
        """
        "q3, once",processing,ns a record,PackTree,1000,
        "q3, once",processing,ns a record,RocksDB,8000,
        "q3, once",processing,ns a record,in-memory,500,
        "q3, once",keys and values in the state,MiB,PackTree,90,
        "q3, once",cache,MiB,PackTree,10,
        "q4, once",processing,ns a record,PackTree,4000,
        "q4, once",processing,ns a record,RocksDB,2000,
        "q4, once",keys and values in the state,MiB,PackTree,40,
        "q4, once",cache,MiB,PackTree,10,
        """);

    assertThat(run("--report")).isZero();

    assertThat(Files.readString(directory.resolve("results.md")))
        .contains("| q3, once | 9.00 | 1,000,000 | 125,000 | 2,000,000 | 8.00 | 16.0 |")
        .contains("| Geometric mean of all 2 | 6.00 | 500,000 | 250,000 |  | 2.00 |  |");
  }

  @Test
  @Tag("long")
  void allStoresEndEachNexmarkQueryWithTheSameResultsOnABroker() throws IOException {
    assertThat(run("--quick", "--only=NEXMark")).isZero();

    assertThat(Files.readString(directory.resolve("results.md")))
        .contains("Geometric mean of all 12", "| restore, s |");
  }

  @Test
  void aJobThatFailsFailsTheRun() throws IOException {
    Files.writeString(directory.resolve("flights.tsv"), "no tab\n");

    assertThat(run("--only=small table", "--peers=PackTree", "--data=" + directory)).isOne();

    assertThat(Files.readString(directory.resolve("job.log"))).contains("flights.tsv, line 1");
  }

  @Test
  void aMistakeInTheArgumentsLeavesEarlierFiguresAlone() throws IOException {
    Path results = Files.writeString(directory.resolve("results.csv"), "t,get,ns,RocksDB,1,\n");

    assertThat(run("--only=no such table")).isEqualTo(2);
    assertThat(run("--data=" + directory.resolve("none"))).isEqualTo(2);

    assertThat(results).hasContent("t,get,ns,RocksDB,1,");
  }

  private int run(String... arguments) {
    return Benchmarks.execute(
        Stream.concat(Stream.of(arguments), Stream.of("--output=" + directory))
            .toArray(String[]::new));
  }
}
