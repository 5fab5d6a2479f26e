package io.packtree.streams;

import static io.packtree.streams.RecoveryTestBase.Context.DOES_NOT_SAY;
import static io.packtree.streams.RecoveryTestBase.Context.NAMES_A_CHANGELOG;
import static io.packtree.streams.RecoveryTestBase.Context.SAYS_THERE_IS_NONE;
import static io.packtree.streams.StoreTestBase.CHANGELOG;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.internal.kafka.store.AbstractStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.LogCaptureAppender;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.internals.OffsetCheckpoint;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A store among the other stores and the offset files of its task's directory. */
class LeftoversTest extends RecoveryTestBase {
  private static final TopicPartition OTHER = new TopicPartition(CHANGELOG.topic() + "-2", 0);

  private Path rocksDb(String path) throws IOException {
    Path database = Files.createDirectories(task.resolve(path));
    Files.createFile(database.resolve("CURRENT"));
    return database;
  }

  private OffsetCheckpoint offsetFile(String name, Map<TopicPartition, Long> offsets)
      throws IOException {
    OffsetCheckpoint file = new OffsetCheckpoint(task.resolve(name).toFile());
    file.write(offsets);
    return file;
  }

  @ParameterizedTest
  @ValueSource(strings = {"rocksdb", "packtree", "store"})
  void theStoresOfOthersAreLeftAlone(String name) throws IOException {
    List<Path> others =
        List.of(
            rocksDb("rocksdb/rocksdb-totals"),
            rocksDb("rocksdb/" + name + "/nested"),
            rocksDb(name + "/" + name + ".0-totals"));

    for (StoreKind kind : StoreKind.values()) {
      StateStore ours = kind.create(name);
      ours.init(contextOf(NAMES_A_CHANGELOG, task, Map.of("upgrade.from", "4.2")), ours);
      ours.close();
      ours.init(contextOf(NAMES_A_CHANGELOG, task, Map.of()), ours);
      ours.close();
    }

    assertThat(others).allSatisfy(other -> assertThat(other.resolve("CURRENT")).exists());
  }

  @Test
  void everyNameGivesAStoreOfItsOwnInsideTheTask() throws IOException {
    Path root = task;
    task = Files.createDirectories(root.resolve("state/0_0"));
    List<String> names =
        List.of(
            root + "/out",
            "../../up",
            "..",
            ".",
            "",
            "a",
            "a/b",
            "a%2Fb",
            "nul\0",
            "\u00e9".repeat(200),
            "\u00e9".repeat(201));

    for (String name : names) {
      store = PackTreeStores.keyValueStore(name).get();
      assertStartsEmpty(SAYS_THERE_IS_NONE);
      write(SAYS_THERE_IS_NONE);
    }

    for (String name : names) {
      store = PackTreeStores.keyValueStore(name).get();
      assertKept(SAYS_THERE_IS_NONE);
    }
    try (Stream<Path> files = Files.walk(root)) {
      assertThat(files).allMatch(file -> file.startsWith(task) || task.startsWith(file));
    }
  }

  @Test
  void aStoreThatAnEarlierReleaseKeptUnderANestedPathStaysThere() throws IOException {
    write(SAYS_THERE_IS_NONE);
    Path nested = Files.createDirectory(task.resolve("packtree/orders")).resolve("eu");
    Files.move(file().getParent(), nested);
    store = PackTreeStores.keyValueStore("orders/eu").get();

    assertKept(SAYS_THERE_IS_NONE);
  }

  @Test
  void anOffsetThatIsAheadOfTheDataIsSetBack() throws IOException {
    write(NAMES_A_CHANGELOG);
    OffsetCheckpoint file = offsetFile(".checkpoint", Map.of(CHANGELOG, 99L, OTHER, 5L));

    assertKept(NAMES_A_CHANGELOG);

    assertThat(file.read()).isEqualTo(Map.of(CHANGELOG, 7L, OTHER, 5L));
  }

  @Test
  void openingLogsOneLineThatShowsTheSettingsTookEffect() {
    properties.put("packtree.cache.bytes", 48 << 20);
    try (LogCaptureAppender log = LogCaptureAppender.createAndRegister(AbstractStore.class)) {
      open(NAMES_A_CHANGELOG);

      assertThat(log.getMessages())
          .filteredOn(line -> line.startsWith("Opened"))
          .singleElement(InstanceOfAssertFactories.STRING)
          .contains(
              "PackTree store store (key-value PLAIN)", file().getParent().toString(), "48 MiB");
    }
  }

  @Test
  void aDeletionThatACrashCutShortIsFinished() throws IOException {
    Path halfDeleted = rocksDb("packtree/store/rocksdb-leftover");

    assertStartsEmpty(NAMES_A_CHANGELOG);

    assertThat(halfDeleted).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(strings = {".checkpoint", ".checkpoint_store"})
  void anOffsetThatOutlivedTheDataIsRemovedAndThoseOfOtherStoresStay(String name)
      throws IOException {
    OffsetCheckpoint file = offsetFile(name, Map.of(CHANGELOG, 9L, OTHER, 5L));

    assertStartsEmpty(NAMES_A_CHANGELOG);

    assertThat(file.read()).isEqualTo(Map.of(OTHER, 5L));
  }

  @Test
  void theWholeFileGoesIfOurLineCannotBeTold() throws IOException {
    offsetFile(".checkpoint", Map.of(CHANGELOG, 9L, OTHER, 5L));
    assertStartsEmpty(DOES_NOT_SAY);
    assertThat(task.resolve(".checkpoint")).doesNotExist();

    Files.writeString(task.resolve(".checkpoint"), "1\nof a later form");
    assertStartsEmpty(NAMES_A_CHANGELOG);
    assertThat(task.resolve(".checkpoint")).doesNotExist();
  }

  @Test
  void aStoreWithoutAChangelogLeavesTheFileAlone() throws IOException {
    OffsetCheckpoint file = offsetFile(".checkpoint", Map.of(OTHER, 5L));

    assertStartsEmpty(SAYS_THERE_IS_NONE);

    assertThat(file.read()).isEqualTo(Map.of(OTHER, 5L));
  }

  @Test
  void underExactlyOnceFlushedStateIsKeptOnlyWhileTheFileHasItsOffset() throws IOException {
    properties.putAll(CommitTest.EXACTLY_ONCE);
    for (var without : List.of(Map.of(OTHER, 5L), Map.of(CHANGELOG, -4L))) {
      writeAndFlush(NAMES_A_CHANGELOG);
      OffsetCheckpoint file = offsetFile(".checkpoint", Map.of(CHANGELOG, 9L));
      assertKept(NAMES_A_CHANGELOG);
      assertThat(file.read()).isEqualTo(Map.of(CHANGELOG, 9L));

      file.write(without);

      assertStartsEmpty(NAMES_A_CHANGELOG);
    }
  }
}
