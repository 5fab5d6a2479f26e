package io.packtree.format;

import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.internal.engine.btree.PageCensus;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** The stores that release 0.2.0 wrote. */
class FormatTwoTest extends FormatTestBase {
  FormatTwoTest() {
    super(FormatTwo.TASK, FormatTwo.samples());
  }

  @Test
  void theStoresCoverEveryStoredForm() throws IOException {
    Set<String> found = census();

    for (String kind : List.of("key-value", "window", "duplicate-window", "time-ordered window")) {
      assertThat(found).contains(kind + " PLAIN", kind + " TIMESTAMPED", kind + " HEADERS");
    }
    for (String kind : List.of("session", "time-ordered session")) {
      assertThat(found).contains(kind + " PLAIN", kind + " HEADERS");
    }
    assertThat(found)
        .contains("versioned TIMESTAMPED", "expiring TIMESTAMPED")
        .contains("horizon by stream time", "horizon by writes", "sweep that is due")
        .contains("version 2")
        .doesNotContain("version 1")
        .contains("branch of kind 3 at level 1", "branch of kind 3 at level 2")
        .contains("hidden range in a run", "hidden range in the main tree")
        .contains(
            "compressed value of form 0",
            "compressed value of form 1",
            "compressed value of form 2")
        .contains("tail of 4 bytes", "tail of 8 bytes", "tail of 12 bytes", "tail of 16 bytes")
        .contains("one-byte token", "two-byte token", "short literal", "long literal", "repeat")
        .contains("values of several dictionaries", "oversize compressed value")
        .contains("key dictionary with pairs", "key dictionary without pairs")
        .contains("one-byte key header", "two-byte key header", "key header of varints")
        .contains("Bloom filter of a run", "Bloom filter of a leaf", "empty filter")
        .contains("SuRF of plain keys", "SuRF of encoded keys")
        .contains("SuRF alone", "SuRF beside a Bloom filter")
        .contains("SuRF with real bits", "SuRF with hashed bits")
        .contains("SuRF with skipped bytes", "SuRF with cut keys")
        .contains("SuRF in alphabet 0", "SuRF in alphabet 1")
        .contains("SuRF in alphabet 2", "SuRF in alphabet 3")
        .contains("dense levels", "sparse levels", "sparse levels with tables");
  }

  @Test
  void oneStoreHasPagesOfBothFormats() throws IOException {
    Sample mixed =
        samples().stream()
            .filter(sample -> sample.name().equals(FormatTwo.PARTLY_FORMAT_ONE))
            .findFirst()
            .orElseThrow();

    assertThat(PageCensus.of(copy(mixed)))
        .contains("version 2", "branch of kind 2 at level 1", "branch of kind 3 at level 1")
        .contains("leaf without a summary");
  }
}
