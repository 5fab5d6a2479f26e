package io.packtree.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.kafka.streams.processor.StateStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the command says about sound, damaged, locked and foreign directories. */
class VerifyTest extends CommandTestBase {
  private static final List<String> COMMANDS = List.of("stats", "verify", "dump");

  private void assertEveryCommandSays(int status, String message, Path directory) {
    for (String command : COMMANDS) {
      Outcome outcome = run(command, directory);
      assertThat(outcome.status()).as(command).isEqualTo(status);
      assertThat(outcome.err()).as(command).contains(message);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "0_0", "0_0/packtree/s"})
  void aStoreIsFoundFromAnyLevel(String level) {
    writeNumbers("s", 100, 8);
    assertThat(run("verify", application.resolve(level)))
        .isEqualTo(new Outcome(0, List.of("[1/1] ok " + directoryOf("s")), ""));
  }

  @Test
  void theOtherStoresAreVerifiedAfterADamagedOrLockedOne() throws IOException {
    List.of("a", "b", "c").forEach(store -> writeNumbers(store, 1000, 40));
    flipBit("a", 8200);
    StateStore running = open(keyValueStore("b"));
    try {
      Outcome outcome = run("verify", application);
      assertThat(outcome.status()).isEqualTo(5);
      assertThat(outcome.out())
          .containsExactly(
              "[1/3] damaged " + directoryOf("a"),
              "[2/3] locked " + directoryOf("b"),
              "[3/3] ok " + directoryOf("c"));
    } finally {
      running.close();
    }
    assertEveryCommandSays(5, dataOf("a") + " is damaged: a checksum is wrong", application);
  }

  @Test
  void aFlippedBitIsReportedUnlessNothingUsesIt() throws IOException {
    writeNumbers("s", 200, 40);
    List<String> entries = run("dump", application).out();
    int reported = 0;
    for (long position = 8192; position < Files.size(dataOf("s")); position += 128) {
      flipBit("s", position);
      if (run("verify", application).status() == 5) {
        reported++;
      } else {
        assertThat(run("dump", application)).isEqualTo(new Outcome(0, entries, ""));
      }
      flipBit("s", position);
    }
    assertThat(reported).isGreaterThan(200 * 40 / 128);
  }

  @Test
  void oneBadHeaderIsMentionedAndNotRepaired() throws IOException {
    writeNumbers("s", 10, 8);
    flipBit("s", 20);
    assertEveryCommandSays(0, "copy of its header", application);
    flipBit("s", 4096 + 20);
    assertEveryCommandSays(5, "neither copy of its header is valid", application);
  }

  @Test
  void aShortOrMissingFileIsDamage() throws IOException {
    writeNumbers("s", 1000, 40);
    try (RandomAccessFile file = new RandomAccessFile(dataOf("s").toFile(), "rw")) {
      file.setLength(10_000);
    }
    assertEveryCommandSays(5, "is damaged", application);
    Files.delete(dataOf("s"));
    assertEveryCommandSays(5, "it is missing", application);
  }

  @Test
  void aStoreMarkedAsDamagedCanStillBeDumped() throws IOException {
    writeNumbers("s", 10, 8);
    Files.createFile(directoryOf("s").resolve("damaged"));
    assertEveryCommandSays(5, "is marked as damaged", application);
    assertThat(run("dump", "--json", application).out()).hasSize(10);
  }

  @Test
  void aCopyWithoutALockFileGetsNone() throws IOException {
    writeNumbers("s", 10, 8);
    Files.delete(directoryOf("s").resolve("lock"));
    assertEveryCommandSays(0, "", application);
  }

  @Test
  void aDirectoryThatIsNotOursIsNamed() throws IOException {
    assertEveryCommandSays(3, application + " holds no PackTree store", application);
    assertEveryCommandSays(3, "does not exist", application.resolve("absent"));
    Path rocksDb = Files.createDirectories(application.resolve("0_0/rocksdb/s"));
    Path file = Files.createFile(rocksDb.resolve("CURRENT"));
    assertEveryCommandSays(3, "holds RocksDB's state", application);
    assertEveryCommandSays(3, "is not a directory", file);
  }

  @Test
  void aStoreOfARunningApplicationStaysLocked() throws Exception {
    StateStore running = open(keyValueStore("s"));
    try {
      assertEveryCommandSays(4, "is locked by a running application", application);
      assertThat(process("verify", application).start().waitFor()).isEqualTo(4);
    } finally {
      running.close();
    }
  }

  @Test
  void aStoreLargerThanTheHeapIsReadWithProgress() throws Exception {
    writeNumbers("s", 50_000, 1000);

    Process verify = process("verify", application).redirectErrorStream(true).start();
    assertThat(verify.inputReader().lines())
        .contains(directoryOf("s") + ": 50%", "[1/1] ok " + directoryOf("s"));
    assertThat(verify.waitFor()).isZero();

    Process stats = process("stats", application).start();
    assertThat(stats.inputReader().lines()).anyMatch(line -> line.matches(" *entries +50,000"));

    // As with "| head".
    Process dump = process("dump", application).start();
    dump.getInputStream().close();
    assertThat(dump.waitFor()).isEqualTo(1);
    assertThat(dump.errorReader().readLine()).startsWith("The output is incomplete");
  }

  @Test
  void helpListsTheExitStatuses() {
    assertThat(run("verify", "--help").out())
        .anyMatch(line -> line.matches(" *5 +A store is damaged"));
    assertThat(run().status()).isEqualTo(2);
  }
}
