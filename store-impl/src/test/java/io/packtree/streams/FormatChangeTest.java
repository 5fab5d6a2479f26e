package io.packtree.streams;

import static io.packtree.streams.RecoveryTestBase.Context.NAMES_A_CHANGELOG;
import static io.packtree.streams.RecoveryTestBase.Context.SAYS_THERE_IS_NONE;
import static io.packtree.streams.StoreTestBase.CHANGELOG;
import static org.apache.kafka.streams.DslStoreFormat.HEADERS;
import static org.apache.kafka.streams.DslStoreFormat.PLAIN;
import static org.apache.kafka.streams.DslStoreFormat.TIMESTAMPED;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.processor.StateStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Every layout and change of format, with what RocksDB itself would show as the truth. */
class FormatChangeTest {
  @TempDir Path directory;

  static Stream<Arguments> changes() {
    return Arrays.stream(Shape.values())
        .flatMap(
            shape ->
                shape.formats.stream()
                    .flatMap(
                        from ->
                            shape.formats.stream()
                                .filter(to -> to.compareTo(from) >= 0)
                                // These rows leave a doubt. TakeoverMatrixTest has them.
                                .filter(to -> shape != Shape.CLOSING_SESSIONS || to == PLAIN)
                                .map(to -> Arguments.of(shape, from, to))));
  }

  private static void writeAndClose(Shape shape, StateStore store, long seed) {
    shape.write(store, seed, 200);
    store.commit(Map.of(CHANGELOG, seed));
    store.close();
  }

  private void assertTakenOver(
      Shape shape, Path task, DslStoreFormat format, List<String> truth, long offset)
      throws IOException {
    for (int start = 0; start < 2; start++) {
      StateStore store =
          shape.openOnPackTree(task, format, NAMES_A_CHANGELOG, CommitTest.EXACTLY_ONCE);
      assertThat(store.committedOffset(CHANGELOG)).isEqualTo(offset);
      assertThat(store.getPosition().getPartitionPositions(FakeContext.INPUT))
          .isEqualTo(Map.of(0, Shape.INPUT_OFFSET));
      assertThat(shape.contentsAndClose(store)).hasSizeGreaterThan(50).isEqualTo(truth);
    }
    assertThat(TaskFiles.list(task)).allMatch(file -> file.startsWith(task.resolve("packtree")));
  }

  @ParameterizedTest
  @MethodSource("changes")
  void takesOverAndUpgradesAsRocksDbWould(Shape shape, DslStoreFormat from, DslStoreFormat to)
      throws IOException {
    Path rocksDb = Files.createDirectory(directory.resolve("rocksdb"));
    writeAndClose(shape, shape.openOnRocksDb(rocksDb, from), 1);
    Path inTheOldFormat = TaskFiles.copy(rocksDb, directory.resolve("old"));
    Path movedFirst = TaskFiles.copy(rocksDb, directory.resolve("moved"));

    StateStore upgrading = shape.openOnRocksDb(rocksDb, to);
    List<String> upgraded = shape.contents(upgrading);
    writeAndClose(shape, upgrading, 2);
    Path halfUpgraded = TaskFiles.copy(rocksDb, directory.resolve("half"));
    List<String> mixed = shape.contentsAndClose(shape.openOnRocksDb(rocksDb, to));

    assertTakenOver(shape, inTheOldFormat, to, upgraded, 1);
    assertTakenOver(shape, halfUpgraded, to, mixed, 2);

    shape.openOnPackTree(movedFirst, from, SAYS_THERE_IS_NONE, Map.of()).close();
    for (int start = 0; start < 2; start++) {
      assertThat(
              shape.contentsAndClose(
                  shape.openOnPackTree(movedFirst, to, SAYS_THERE_IS_NONE, Map.of())))
          .isEqualTo(upgraded);
    }
  }

  @Test
  void closingSessionsGainHeadersAsOnRocksDb() throws IOException {
    Shape shape = Shape.CLOSING_SESSIONS;
    Path rocksDb = Files.createDirectory(directory.resolve("rocksdb"));
    writeAndClose(shape, shape.openOnRocksDb(rocksDb, PLAIN), 1);
    Path plain = TaskFiles.copy(rocksDb, directory.resolve("plain"));
    Path movedFirst = TaskFiles.copy(rocksDb, directory.resolve("moved"));
    List<String> upgraded = shape.contentsAndClose(shape.openOnRocksDb(rocksDb, HEADERS));

    assertTakenOver(shape, plain, HEADERS, upgraded, 1);
    shape.openOnPackTree(movedFirst, PLAIN, NAMES_A_CHANGELOG, Map.of()).close();
    assertTakenOver(shape, movedFirst, HEADERS, upgraded, 1);
  }

  @Test
  void aLoggedStoreKeepsItsOffsetThroughAnUpgrade() {
    Shape shape = Shape.KEY_VALUE;
    writeAndClose(shape, shape.openOnPackTree(directory, PLAIN, NAMES_A_CHANGELOG, Map.of()), 7);

    StateStore store = shape.openOnPackTree(directory, TIMESTAMPED, NAMES_A_CHANGELOG, Map.of());

    assertThat(store.committedOffset(CHANGELOG)).isEqualTo(7);
    assertThat(shape.contentsAndClose(store))
        .isNotEmpty()
        .allMatch(line -> line.contains("=" + "ff".repeat(8)));
  }
}
