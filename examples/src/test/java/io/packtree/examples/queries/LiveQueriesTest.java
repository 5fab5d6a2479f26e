package io.packtree.examples.queries;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Collections;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LiveQueriesTest {
  @Test
  void reportsOnAllPartitionsOfARunningApplication(@TempDir Path directory) throws Exception {
    assertThat(LiveQueries.run(directory))
        .containsExactly(
            "Customers: 1000",
            "Spent in all: 5005000",
            "Average: 5005.0",
            "Least: 10",
            "Most: 10000",
            "Spent by customers 10 to 19: 1450",
            "Customers above 9000: 100",
            "Round totals: 100",
            "Customer 1000 spent 10000",
            "Customer 999 spent 9990",
            "Customer 998 spent 9980",
            "Spent by customers 5 to 15 with totals above 100: 650",
            "In the last five minutes, customer 1000 spent 5000",
            "Spent in each minute: " + Collections.nCopies(10, 500500));
  }
}
