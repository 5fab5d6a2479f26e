package io.packtree.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.internal.engine.file.Header;
import io.packtree.internal.engine.file.LocalDisk;
import io.packtree.internal.engine.file.ReadOnlyDisk;
import io.packtree.internal.engine.inspect.CheckpointCopy;
import io.packtree.internal.engine.inspect.ReadOnlyDatabase;
import io.packtree.internal.kafka.directory.Freshness;
import io.packtree.internal.kafka.directory.Freshness.Lag;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The integration tests' {@code BackupTest} has the word that a real application leaves. */
class ShortfallTest extends CommandTestBase {
  @TempDir Path backups;

  /** As release 0.2.0 leaves a store that is running or was killed. */
  private void writeUnclosed(String name, int entries) throws IOException {
    writeNumbers(name, entries, 8);
    Files.deleteIfExists(directoryOf(name).resolve(Freshness.FILE));
    Header closed = Header.decode(Arrays.copyOf(Files.readAllBytes(dataOf(name)), Header.BYTES));
    try (CheckpointCopy file = new CheckpointCopy(directoryOf(name))) {
      file.setHeader(new Header(closed.version(), closed.sequence(), false, closed.manifest()));
    }
  }

  private void writeLagging(String name, int entries, Lag lag, long seconds) throws IOException {
    writeUnclosed(name, entries);
    long nowMs = System.currentTimeMillis();
    Freshness word =
        new Freshness(
            nowMs - 1000 * seconds, lag, nowMs, Map.of(new TopicPartition("input", 0), 25_099L));
    try (ReadOnlyDatabase database = ReadOnlyDatabase.open(new ReadOnlyDisk(directoryOf(name)))) {
      word.write(new LocalDisk(directoryOf(name)), database.commit());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          0 | EXACTLY_ONCE     |   3 | by about 25,100 input records and 3 s | transactional.statestores=true
          5 | EXACTLY_ONCE     | 720 | is behind by 12 min of writes         | transactional.statestores=true
          5 | OFFSET_THRESHOLD |   3 | is behind by 3 s of writes            | every 10,000 offsets
          0 | NEXT_COMMIT      |   3 | was empty at its last checkpoint      | commit.interval.ms
          5 | NEXT_COMMIT      | 720 | is behind by 12 min of writes         | commit.interval.ms
          5 | REPLAY           | 720 | may be behind by up to 12 min         | a standby
          """)
  void theDistanceTheCauseAndTheRemedyAreTold(
      int entries, Lag lag, long seconds, String distance, String remedy) throws IOException {
    writeLagging("s", entries, lag, seconds);
    Path backup = backups.resolve("b");

    for (Outcome outcome :
        List.of(
            run("show", application),
            run("get", application, 1),
            run("backup", application, backup),
            run("show", backup))) {
      assertThat(outcome.err())
          .contains("WARNING", distance, remedy, "stop its application cleanly");
    }
  }

  @Test
  void onlyStrictChangesTheStatusOfABackupThatIsBehind() throws IOException {
    writeLagging("a", 0, Lag.EXACTLY_ONCE, 3);
    writeLagging("b", 5, Lag.EXACTLY_ONCE, 3);
    writeNumbers("c", 5, 8);

    Outcome plain = run("backup", application, backups.resolve("plain"));
    assertThat(plain.status()).isZero();
    assertThat(plain.out()).last().asString().contains("WARNING", "2 of 3 stores");
    assertThat(plain.err()).containsOnlyOnce("enable.transactional.statestores");

    assertThat(run("backup", "--strict", application, backups.resolve("strict")).status())
        .isEqualTo(8);
    assertThat(entries("dump", backups.resolve("strict"))).hasSize(10);
    assertThat(run("get", "--store", "a", application, 1).status()).isEqualTo(6);
  }

  @Test
  void theUsualDelayAndAnIdleStoreGetNoWarning() throws IOException {
    writeLagging("busy", 5, Lag.NEXT_COMMIT, 3);
    writeLagging("idle", 5, Lag.NONE, 720);

    Outcome outcome = run("backup", "--strict", application, backups.resolve("b"));

    assertThat(outcome.status()).isZero();
    assertThat(outcome.err()).isEmpty();
    assertThat(outcome.out().get(0)).endsWith("which is behind by 3 s of writes");
    assertThat(outcome.out().get(1)).doesNotContain("behind");
  }

  @Test
  void aStoreOfAnEarlierReleaseIsDoubtedUnlessItWasClosed() throws IOException {
    writeNumbers("closed", 5, 8);
    Files.deleteIfExists(directoryOf("closed").resolve(Freshness.FILE));
    writeUnclosed("running", 5);
    Path backup = backups.resolve("b");

    for (Outcome outcome : List.of(run("backup", application, backup), run("show", backup))) {
      assertThat(outcome.status()).isZero();
      assertThat(outcome.err())
          .containsPattern("WARNING: .*running .* may be behind")
          .contains("0.2.0", "enable.transactional.statestores=true")
          .doesNotContain("closed");
    }
  }
}
