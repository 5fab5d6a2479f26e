package io.packtree.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.streams.processor.StateStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the command says about sound, damaged and foreign directories. */
class VerifyTest extends CommandTestBase {
  private static final List<String> COMMANDS = List.of("stats", "verify", "dump", "show");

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
  void theOtherStoresAreVerifiedAfterADamagedOrRunningOne() throws IOException {
    List.of("a", "b", "c").forEach(store -> writeNumbers(store, 1000, 40));
    flipBit("a", 8200);
    StateStore running = open(keyValueStore("b"));
    try {
      Outcome outcome = run("verify", application);
      assertThat(outcome.status()).isEqualTo(5);
      assertThat(outcome.out())
          .containsExactly(
              "[1/3] damaged " + directoryOf("a"),
              "[2/3] ok " + directoryOf("b"),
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
  void aStoreOfAnyNameIsFound() throws IOException {
    List<String> names = List.of("orders", "orders/eu", "/root", "..", "", "a\nb");
    names.forEach(name -> write(keyValueStore(name), store -> store.put(number(1), text(name))));
    // Where release 0.1.0 put such names.
    for (String name : List.of("orders/us", "a/b/c/d/e")) {
      write(keyValueStore("moved"), store -> store.put(number(1), text(name)));
      Files.createDirectories(directoryOf(name).getParent());
      Files.move(directoryOf("moved"), directoryOf(name));
    }
    assertThat(entries("verify", application)).hasSize(8).allMatch(line -> line.contains("] ok "));
    for (String name : List.of("orders", "orders/eu", "/root", "..", "orders/us", "a/b/c/d/e")) {
      assertThat(entries("show", "--store", name, application)).containsExactly("1\t" + name);
    }
    assertThat(entries("verify", directoryOf("a"))).hasSize(1);
    assertThat(run("show", "--store", "typo", application).err()).contains("store named typo");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void theScriptFindsItsJarThroughLinks(@TempDir Path home) throws Exception {
    Path cli = Files.createDirectories(home.resolve("a checkout/cli/target")).getParent();
    Files.copy(Path.of("../cli/packtree"), cli.resolve("packtree"));
    Path jar = Files.writeString(cli.resolve("target/packtree.jar"), "the jar");
    Path bin = Files.createDirectories(home.resolve("bin"));
    Path java = Files.writeString(bin.resolve("java"), "#!/bin/sh\ncat \"$2\"\n");
    assertThat(java.toFile().setExecutable(true)).isTrue();
    Files.createSymbolicLink(bin.resolve("relative"), Path.of("../a checkout/cli/packtree"));
    Path link = Files.createSymbolicLink(home.resolve("absolute"), bin.resolve("relative"));
    ProcessBuilder script = new ProcessBuilder("sh", link.toString()).redirectErrorStream(true);
    script.environment().putAll(Map.of("JAVA_HOME", home.toString(), "JAVA_OPTS", ""));
    assertThat(script.start().inputReader().readLine()).isEqualTo("the jar");
    Files.delete(jar);
    assertThat(script.start().inputReader().readLine()).contains("is missing. Build it with");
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
