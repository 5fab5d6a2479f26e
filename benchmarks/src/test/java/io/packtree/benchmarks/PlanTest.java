package io.packtree.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import io.packtree.benchmarks.data.BadInputException;
import io.packtree.benchmarks.data.RecordSet;
import io.packtree.benchmarks.result.ResultFile;
import io.packtree.benchmarks.result.Table;
import io.packtree.benchmarks.store.Effort;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Runs every suite at a tiny size, in this JVM. The suites check each answer themselves. */
class PlanTest {
  private static final Effort TINY = new Effort(1000, 2_000_000, 10_000_000);

  /** Other peers differ in a setting or a class, so one table is enough for them. */
  private static final String JOBS =
      ".*: (PackTree|RocksDB|bp128|scalar)|1M text.*|Records, small table.*|(Values|Key codes).*: (flights.*|UUIDs.*)";

  /** They run the same code as other jobs, and take seconds at any size. */
  private static final String REPEATS =
      "count\\(\\) on a real broker.*RocksDB|Up to 1M.*RocksDB|Records, table of (art|ord).*";

  @TempDir static Path directory;

  @BeforeAll
  static void writeData() throws IOException {
    for (RecordSet set : RecordSet.values()) {
      write(set.label() + ".tsv", "key-%d\t{\"number\":%<d,\"text\":\"" + "ab".repeat(90) + "\"}");
    }
    write("ipfire-ipv4-ranges.csv.gz", "%d,0,NL");
    write("online-retail-invoice-ids.txt", "%d");
  }

  private static void write(String file, String line) throws IOException {
    Files.write(
        directory.resolve(file),
        IntStream.range(0, 1000).mapToObj(number -> line.formatted(number)).toList());
  }

  @TestFactory
  Stream<DynamicTest> everySuiteRunsAndReports() {
    return Plan.jobs(TINY, directory).stream()
        .filter(job -> job.name().matches(JOBS) && !job.name().matches(REPEATS))
        // Those with a fixture of their own need it, and so run in BenchmarksTest.
        .filter(job -> job.fixture().equals(Fixture.FIXED_HEAP))
        .map(job -> DynamicTest.dynamicTest(job.name(), () -> run(job)));
  }

  private static void run(Job job) throws Exception {
    ResultFile results = new ResultFile(Files.createTempFile(directory, "results", ".csv"));
    try {
      for (Job.Part part : job.parts()) {
        part.run(results.recorder(job.table(), job.peer()));
      }
    } catch (BadInputException e) {
      assertThat(e).hasMessageContaining("No read reached a disk");
      abort("The temporary directory is in memory");
    }

    assertThat(results.read()).allSatisfy(cell -> assertThat(cell.value()).isFinite());
    Table table = Table.of(results.read()).get(0);
    assertThat(table.rows())
        .filteredOn(row -> !row.matches("left over.*|heap.*|.* that pass"))
        .isNotEmpty()
        .allSatisfy(row -> assertThat(table.value(row, job.peer()).orElseThrow()).isPositive());
  }

  @Test
  void jobsHaveNamesOfTheirOwn() {
    assertThat(Plan.jobs(TINY, directory)).extracting(Job::name).doesNotHaveDuplicates();
  }

  @Test
  void theCoreIsTheSameWithGeneratedRecords() {
    List<String> real = core(directory);

    assertThat(real).contains("Records, table of artworks: RocksDB", "Records, sessions: PackTree");
    assertThat(core(directory.resolve("none")))
        .contains("Records, table of generated flights: PackTree")
        .map(name -> name.replace("generated ", ""))
        .isEqualTo(real);
  }

  private static List<String> core(Path data) {
    return Plan.jobs(TINY, data).stream().filter(Plan::isCore).map(Job::name).toList();
  }
}
