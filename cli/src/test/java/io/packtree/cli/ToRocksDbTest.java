package io.packtree.cli;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.internal.kafka.directory.FileTrees;
import io.packtree.streams.PackTreeStores;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.rocksdb.FlushOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;

/** What Streams makes of the result is in the integration tests' {@code WayBackTest}. */
class ToRocksDbTest extends CommandTestBase {
  private static final Map<String, String> LEAVES_TRIPWIRES = Map.of("upgrade.from", "4.2");

  private Path volume;
  private Path shop;
  private Path task;

  @BeforeEach
  void nameDirectories() {
    volume = application;
    shop = volume.resolve("shop");
    task = shop.resolve("0_0");
  }

  private static void writeStore(Path application, String name, boolean isLogged) {
    KeyValueStore<Bytes, byte[]> store = start(name, application, LEAVES_TRIPWIRES);
    store.put(number(1), text(name));
    TopicPartition log = new TopicPartition("shop-" + name + "-changelog", 0);
    store.commit(isLogged ? Map.of(log, 41L) : Map.of());
    store.close();
  }

  private void writeRocksDb(String name) throws IOException, RocksDBException {
    Path directory = task.resolve("rocksdb").resolve(name);
    FileTrees.delete(directory);
    try (RocksDB database = RocksDB.open(Files.createDirectories(directory).toString());
        FlushOptions options = new FlushOptions()) {
      database.put(text("key"), text(name));
      database.flush(options);
    }
  }

  private void writeWindows(String name) {
    Duration day = Duration.ofDays(1);
    var store = PackTreeStores.windowStore(name, day, day, false).get();
    store.init(contextOf(shop, LEAVES_TRIPWIRES), store);
    store.close();
  }

  private void writeOffsets(String... lines) throws IOException {
    Files.writeString(
        task.resolve(".checkpoint"), "0\n" + lines.length + "\n" + String.join("\n", lines) + "\n");
  }

  private static Map<Path, String> contentsOf(Path directory) throws IOException {
    Map<Path, String> contents = new TreeMap<>();
    try (Stream<Path> paths = Files.walk(directory)) {
      for (Path file : paths.filter(Files::isRegularFile).toList()) {
        contents.put(
            directory.relativize(file), HexFormat.of().formatHex(Files.readAllBytes(file)));
      }
    }
    return contents;
  }

  /** Also checks that a second run changes nothing. */
  private List<String> ready() {
    Outcome outcome = runWith(new StringWriter(), new StringWriter(), "to-rocksdb", volume);
    assertThat(outcome.status()).as(outcome.err()).isZero();
    assertThat(entries("to-rocksdb", volume)).last().asString().startsWith("Nothing to do");
    return outcome.out();
  }

  @Test
  void everyTaskOfEveryApplicationIsKeptWhole() throws IOException {
    writeStore(shop, "prices", true);
    Files.move(task, shop.resolve("global"));
    writeStore(shop, "totals", true);
    writeStore(shop, "odd/name", false);
    writeStore(shop, "damaged", true);
    Files.writeString(task.resolve("packtree/damaged/data.packtree"), "damaged");
    writeWindows("windows");
    writeOffsets("shop-totals-changelog 0 41");
    Files.copy(task.resolve(".checkpoint"), task.resolve(".checkpoint_totals"));
    Path namedLikeATask = volume.resolve("1_2");
    writeStore(namedLikeATask, "s", true);
    Files.createFile(namedLikeATask.resolve("kafka-streams-process-metadata"));
    Map<Path, String> before = contentsOf(task);

    assertThat(ready())
        .contains(
            "Kept PackTree's files of " + task + " in " + task + ".kept1",
            "  packtree/totals gets what its changelog holds.",
            "  packtree/prices gets what its input topic still holds.",
            "  packtree-escaped/odd%2Fname has no changelog, and STARTS EMPTY. The kept store is"
                + " the only copy.",
            volume
                + " is ready for RocksDB. Tasks readied: 3. PackTree's stores that start empty: 1.");

    assertThat(shop.toFile().list()).containsExactlyInAnyOrder("0_0.kept1", "global.kept1");
    assertThat(namedLikeATask.resolve("0_0")).doesNotExist();
    assertThat(contentsOf(shop.resolve("0_0.kept1"))).isEqualTo(before);
    assertThat(entries("to-rocksdb", volume))
        .contains("Kept by an earlier run: " + task + ".kept1");
  }

  @Test
  void keptStoresAreReadOnlyOnRequestAndNeverOverwritten() {
    writeStore(shop, "odd/name", false);
    ready();
    writeStore(shop, "newer", true);

    assertThat(entries("show", shop)).containsExactly("1\tnewer");
    ready();
    assertThat(entries("show", "--store", "odd/name", task + ".kept1"))
        .containsExactly("1\todd/name");
    assertThat(entries("show", task + ".kept2")).containsExactly("1\tnewer");
  }

  @Test
  void thereIsNothingToDoWithoutPackTree() throws Exception {
    assertThat(entries("to-rocksdb", volume.resolve("missing"))).hasSize(1);
    assertThat(entries("to-rocksdb", volume)).hasSize(1);
    writeRocksDb("pinned");
    writeOffsets("input 0 7");
    assertThat(entries("to-rocksdb", volume))
        .singleElement()
        .asString()
        .startsWith("Nothing to do");
  }

  @Test
  void aTaskThatIsBackOnRocksDbOnlyLosesPackTreesFiles() throws Exception {
    writeStore(shop, "tally", false);
    writeRocksDb("tally");
    writeOffsets("input 0 7");
    Map<Path, String> rocksDbs = contentsOf(task);
    rocksDbs.keySet().removeIf(file -> file.startsWith("packtree"));

    assertThat(ready()).anyMatch(line -> line.contains("may have STARTED EMPTY"));

    assertThat(contentsOf(task)).isEqualTo(rocksDbs);
    assertThat(entries("show", task + ".kept1")).containsExactly("1\ttally");
  }

  @Test
  void neitherATripwireNorAnEmptyDatabaseKeepsAnOffset() throws Exception {
    writeWindows("windows");
    FileTrees.delete(task.resolve("packtree"));
    writeOffsets("shop-windows-changelog 0 41");
    ready();
    assertThat(task).doesNotExist();

    writeStore(shop, "totals", true);
    FileTrees.delete(task.resolve("rocksdb"));
    RocksDB.open(Files.createDirectories(task.resolve("rocksdb/totals")).toString()).close();
    writeOffsets("shop-totals-changelog 0 41");
    ready();
    assertThat(task).doesNotExist();
  }

  private void writeMixedTask() throws Exception {
    writeStore(shop, "totals", true);
    writeWindows("windows");
    writeRocksDb("pinned");
    Files.writeString(task.resolve("foreign"), "of a store of a third kind");
    writeOffsets(
        "shop-pinned-changelog 0 7",
        "shop-windows-changelog 0 8",
        "input 0 9",
        "input@packtree 0 9");
  }

  @Test
  void neighboursStayWithTheOffsetsThatAreSurelyTheirs() throws Exception {
    writeMixedTask();
    Map<Path, String> before = contentsOf(task);
    Map<Path, String> pinned = contentsOf(task.resolve("rocksdb/pinned"));

    assertThat(ready()).anyMatch(line -> line.contains("RocksDB's store pinned stays"));

    assertThat(task.toFile().list()).containsExactlyInAnyOrder(".checkpoint", "foreign", "rocksdb");
    assertThat(task.resolve("rocksdb").toFile().list()).containsExactly("pinned");
    assertThat(contentsOf(task.resolve("rocksdb/pinned"))).isEqualTo(pinned);
    assertThat(Files.readAllLines(task.resolve(".checkpoint")))
        .contains("shop-pinned-changelog 0 7", "shop-totals-changelog 0 -4")
        .contains("shop-windows-changelog 0 -4", "input 0 -4")
        .noneMatch(line -> line.contains("@"));
    try (RocksDB database = RocksDB.open(task.resolve("rocksdb/pinned").toString())) {
      assertThat(database.get(text("key"))).isEqualTo(text("pinned"));
      database.delete(text("key"));
      database.compactRange();
    }
    assertThat(contentsOf(shop.resolve("0_0.kept1"))).isEqualTo(before);
  }

  @Test
  void aRunThatWasKilledAtAnyStepIsFinishedByTheNext() throws Exception {
    writeMixedTask();
    ready();
    Map<Path, String> finished = contentsOf(shop);
    Path kept = shop.resolve("0_0.kept1");
    Path successor = shop.resolve("0_0.for-rocksdb");

    Files.move(task, successor);
    ready();
    assertThat(contentsOf(shop)).as("between the renames").isEqualTo(finished);

    Files.move(task, successor);
    Files.move(kept, task);
    ready();
    assertThat(contentsOf(shop)).as("before the renames").isEqualTo(finished);

    Path unfinished = Files.move(task, shop.resolve("0_0.for-rocksdb-unfinished"));
    Files.delete(unfinished.resolve("rocksdb/pinned/CURRENT"));
    Files.move(kept, task);
    ready();
    assertThat(contentsOf(shop)).as("while copying").isEqualTo(finished);
  }

  @Test
  void nothingChangesWhileAnyApplicationRuns() throws IOException {
    writeStore(volume.resolve("bank"), "s", true);
    writeStore(shop, "s", true);
    try (FileChannel file = FileChannel.open(shop.resolve(".lock"), CREATE, WRITE);
        FileLock unused = file.lock()) {
      assertRefused(volume, 7, shop + " is in use");
      assertRefused(task, 7, shop + " is in use");
    }
    try (RunningStore unused = new RunningStore(shop, 1, 1)) {
      assertRefused(volume, 7, task.resolve("packtree/s") + " is in use");
    }
  }

  @Test
  void whatIsNoVolumeIsNotCalledReady() throws IOException {
    writeStore(shop, "s", true);
    assertRefused(task.resolve("packtree"), 2, "is no state.dir");
    assertRefused(Files.createFile(volume.resolve("file")), 2, "is no state.dir");
  }

  private void assertRefused(Path directory, int status, String message) {
    Outcome outcome = runWith(new StringWriter(), new StringWriter(), "to-rocksdb", directory);
    assertThat(outcome.status()).isEqualTo(status);
    assertThat(outcome.err()).contains(message);
    assertThat(outcome.out()).isEmpty();
    assertThat(volume.resolve("bank/0_0.kept1")).doesNotExist();
    assertThat(task).exists();
  }
}
