package io.packtree.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.internal.kafka.backup.Backup;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackupTest extends CommandTestBase {
  private static final Path FORMAT_ONE = Path.of("../store-impl/src/test/format-1");

  @TempDir Path backups;

  private static KeyValueStore<Bytes, byte[]> startFrom(Path backup) {
    return start("s", backup, Map.of());
  }

  @Test
  void everyKindOfStoreOfFormatOneIsCopiedWhole() {
    Path backup = backups.resolve("b");
    assertThat(entries("backup", FORMAT_ONE, backup)).endsWith("The backup is in " + backup);
    List<String> original = entries("dump", FORMAT_ONE);
    assertThat(entries("dump", backup)).isNotEmpty().isEqualTo(original);
    assertThat(entries("show", backup)).hasSameSizeAs(original);
    assertThat(backup.resolve("0_0/packtree/runs/logged")).exists();
    assertThat(backups.toFile().list()).containsExactly("b");
  }

  @Test
  void aCopyThatOutlastsManyCheckpointsCatchesUp() throws IOException {
    try (RunningStore store = new RunningStore(application, 4000, 500)) {
      AtomicLong copied = new AtomicLong();
      new Backup(application, backups)
          .add(
              directoryOf("s"),
              bytes -> {
                if (bytes / 100_000 > copied.getAndSet(bytes) / 100_000) {
                  store.commitSome(40);
                }
              });
      assertThat(store.assertIsOneCommit(startFrom(backups))).isGreaterThan(1);
      assertThat(copied.get()).as("only changed pages are copied again").isLessThan(4_000_000);
    }
  }

  @Test
  void aBackupBesideAWriterIsExactlyOneCommit() {
    try (RunningStore store = new RunningStore(application, 4000, 500)) {
      AtomicBoolean isDone = new AtomicBoolean();
      CompletableFuture<Void> writer =
          CompletableFuture.runAsync(
              () -> {
                while (!isDone.get()) {
                  store.commitSome(100);
                }
              });
      try {
        for (int i = 0; i < 3; i++) {
          Path backup = backups.resolve("b" + i);
          Outcome outcome =
              runWith(new StringWriter(), new StringWriter(), "backup", application, backup);
          assertThat(outcome.status()).as(outcome.err()).isZero();
          store.assertIsOneCommit(startFrom(backup));
        }
      } finally {
        isDone.set(true);
        writer.join();
      }
    }
  }

  @Test
  void anOldBackupIsRebuiltOnlyIfItHasAChangelog() {
    KeyValueStore<Bytes, byte[]> logged = start("logged", application, Map.of());
    logged.put(number(0), text("deleted since, perhaps"));
    logged.commit(Map.of(new TopicPartition("changelog", 0), 0L));
    logged.close();
    KeyValueStore<Bytes, byte[]> unlogged = start("unlogged", application, Map.of());
    unlogged.put(number(0), text("the only copy"));
    unlogged.commit(Map.of());
    unlogged.close();
    Path backup = backups.resolve("b");
    entries("backup", application, backup);
    Map<String, String> tooOld = Map.of("packtree.checkpoint.max.age.ms", "1");
    assertThat(holdsItsEntry("logged", application, tooOld)).isTrue();
    assertThat(holdsItsEntry("logged", backup, Map.of())).isTrue();
    assertThat(holdsItsEntry("logged", backup, tooOld)).isFalse();
    assertThat(holdsItsEntry("unlogged", backup, tooOld)).isTrue();
  }

  private static boolean holdsItsEntry(String name, Path state, Map<String, String> settings) {
    KeyValueStore<Bytes, byte[]> store = start(name, state, settings);
    try {
      return store.get(number(0)) != null;
    } finally {
      store.close();
    }
  }

  @Test
  void onlyPackTreesOffsetsAreKeptOfATasksFile() throws IOException {
    writeNumbers("s", 1, 8);
    String id = application.getFileName().toString();
    Files.writeString(
        application.resolve("0_0/.checkpoint"),
        "0\n3\n%s-s-changelog 0 7\n%s-rocks-s-changelog 0 8\ninput@packtree 0 9\n"
            .formatted(id, id));
    entries("backup", application, backups.resolve("b"));
    assertThat(Files.readAllLines(backups.resolve("b/0_0/.checkpoint")))
        .containsExactlyInAnyOrder(
            "0", "2", id + "-s-changelog@packtree 0 7", "input@packtree 0 9");
  }

  @Test
  void anOffsetIsLeftOutIfItsTaskWasWipedDuringTheCopy() throws IOException {
    writeNumbers("a", 10, 8);
    writeNumbers("b", 10, 8);
    Path offsets = application.resolve("0_0/.checkpoint");
    String lines = "0\n2\n%1$s-a-changelog 0 %2$d\n%1$s-b-changelog 0 %3$d\n";
    Files.writeString(offsets, lines.formatted(application.getFileName(), 7, 8));
    Backup backup = new Backup(application, backups);

    backup.add(directoryOf("a"), bytes -> {});
    Files.writeString(offsets, lines.formatted(application.getFileName(), 9, -4));
    backup.add(directoryOf("b"), bytes -> {});

    assertThat(Files.readAllLines(backups.resolve("0_0/.checkpoint")))
        .containsExactly("0", "1", application.getFileName() + "-a-changelog@packtree 0 7");
  }

  @Test
  void storesOnRocksDbAreNotLeftOutInSilence() throws IOException {
    writeNumbers("s", 10, 8);
    Files.createFile(
        Files.createDirectories(application.resolve("0_0/rocksdb/r")).resolve("CURRENT"));

    assertThat(run("backup", application, backups.resolve("b")).err())
        .contains("RocksDB's stores were not copied");
  }

  @Test
  void oneBadStoreMeansNoBackup() throws IOException {
    writeNumbers("a", 10, 8);
    writeNumbers("b", 1000, 40);
    Path mark = Files.createFile(directoryOf("b").resolve("takeover"));
    assertNoBackup(1, "has not finished taking over", backups.resolve("b"));
    assertThat(run("verify", application).err()).contains("has not finished taking over");
    Files.delete(mark);
    flipBit("b", 8200);
    assertNoBackup(5, dataOf("b") + " is damaged", backups.resolve("b"));
    entries("backup", directoryOf("a"), backups.resolve("a"));
    assertThat(entries("dump", backups.resolve("a"))).hasSize(10);
  }

  @Test
  void aBackupThatGoesWellPrintsNoNote() throws Exception {
    writeNumbers("s", 10, 8);
    Process process = process("backup", application, backups.resolve("b")).start();
    assertThat(process.getErrorStream()).isEmpty();
    assertThat(process.waitFor()).isZero();
  }

  @Test
  void everyMarkOfAStoreIsCopied() throws IOException {
    writeNumbers("s", 10, 8);
    Files.createFile(directoryOf("s").resolve("trimmed"));
    entries("backup", application, backups.resolve("b"));
    assertThat(backups.resolve("b/0_0/packtree/s/trimmed")).isEmptyFile();
  }

  @Test
  void nothingIsOverwritten() {
    writeNumbers("s", 10, 8);
    assertNoBackup(2, "overwrites nothing", backups);
    assertNoBackup(2, "is inside", application.resolve("backup"));
    assertNoBackup(2, "Create it first", backups.resolve("absent/b"));
  }

  private void assertNoBackup(int status, String message, Path destination) {
    Outcome outcome = run("backup", application, destination);
    assertThat(outcome.status()).isEqualTo(status);
    assertThat(outcome.err()).contains(message);
    assertThat(backups).isEmptyDirectory();
  }
}
