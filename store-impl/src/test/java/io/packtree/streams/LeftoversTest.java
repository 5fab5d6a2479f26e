package io.packtree.streams;

import static io.packtree.streams.RecoveryTestBase.Context.DOES_NOT_SAY;
import static io.packtree.streams.RecoveryTestBase.Context.NAMES_A_CHANGELOG;
import static io.packtree.streams.RecoveryTestBase.Context.SAYS_THERE_IS_NONE;
import static io.packtree.streams.StoreTestBase.CHANGELOG;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.state.internals.OffsetCheckpoint;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** RocksDB's state and Streams' offset files, found in a task's directory. */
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
  @ValueSource(strings = {"rocksdb/store", "store/store.60000"})
  void afterRocksDbHasRunBothItsStateAndOursAreDropped(String path) throws IOException {
    write(NAMES_A_CHANGELOG);
    Path database = rocksDb(path);
    Path ofAnotherStore = rocksDb("rocksdb/other");
    offsetFile(".checkpoint", Map.of(CHANGELOG, 9L));

    assertStartsEmpty(NAMES_A_CHANGELOG);

    assertThat(database).doesNotExist();
    assertThat(task.resolve(".checkpoint")).doesNotExist();
    assertThat(ofAnotherStore).isNotEmptyDirectory();
    write(NAMES_A_CHANGELOG);
    assertKept(NAMES_A_CHANGELOG);
  }

  @Test
  void rocksDbStateThatMayBeTheOnlyCopyIsNeverDeleted() throws IOException {
    Path database = rocksDb("rocksdb/store");

    assertRefused(SAYS_THERE_IS_NONE, "RocksDB's format", "move " + database);
    assertStartsEmpty(DOES_NOT_SAY);

    assertThat(database).isNotEmptyDirectory();
  }

  @Test
  void aStoreNamedRocksdbLeavesTheStoresOfRocksDbAlone() throws IOException {
    Path ofAnotherStore = rocksDb("rocksdb/other");
    store = PackTreeStores.keyValueStore("rocksdb").get();

    assertStartsEmpty(NAMES_A_CHANGELOG);

    assertThat(ofAnotherStore).isNotEmptyDirectory();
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
  void flushedStateIsKeptOnlyWhileTheFileHasItsOffset() throws IOException {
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
