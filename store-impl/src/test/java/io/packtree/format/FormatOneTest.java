package io.packtree.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.internal.engine.database.Database;
import io.packtree.internal.engine.database.Fixtures;
import io.packtree.internal.engine.database.Records;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.LocalDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The stores that release 0.1.0 wrote. */
class FormatOneTest extends FormatTestBase {
  FormatOneTest() {
    super(FormatOne.TASK, FormatOne.samples());
  }

  @ParameterizedTest
  @MethodSource("samples")
  void keepsEveryEntryWhileItsValuesArePacked(Sample sample) throws IOException {
    try (Database database = Database.open(new LocalDisk(copy(sample)), Fixtures.tiny())) {
      // Most samples are too small to get a dictionary by themselves.
      byte[] prefix = "\uffff guests".getBytes(UTF_8);
      for (long i = 0; i < 20; i++) {
        byte[] key = ByteBuffer.allocate(prefix.length + Long.BYTES).put(prefix).putLong(i).array();
        database.put(key, Records.of(0, 50_000, new SplittableRandom(i)));
      }
      Fixtures.tidy(database, true);
      assertThat(database.statistics().dictionaries()).isEqualTo(1);
      database.deleteRange(KeyRange.startingWith(prefix));
      database.commit(database.lastCommit().metadata());
      database.check();
    }
    assertReopensWith(sample, List.of());
  }

  @Test
  void theStoresCoverEveryFormOfPage() throws IOException {
    assertThat(census()).contains("branch of kind 2 at level 1", "branch of kind 2 at level 2");
  }
}
