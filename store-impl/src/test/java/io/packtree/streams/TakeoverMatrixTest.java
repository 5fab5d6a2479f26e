package io.packtree.streams;

import static io.packtree.internal.kafka.spec.ValueFormat.HEADERS;
import static io.packtree.internal.kafka.spec.ValueFormat.TIMESTAMPED;
import static io.packtree.streams.RecoveryTestBase.Context.NAMES_A_CHANGELOG;
import static io.packtree.streams.RecoveryTestBase.Context.SAYS_THERE_IS_NONE;
import static io.packtree.streams.StoreTestBase.CHANGELOG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.packtree.streams.Specimen.Kind;
import io.packtree.streams.Traffic.Era;
import io.packtree.streams.Traffic.Keys;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.apache.kafka.streams.state.internals.OffsetCheckpoint;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.rocksdb.BuiltinComparator;
import org.rocksdb.Options;

/** Every store that the DSL writes to RocksDB, against every store that might take its name. */
class TakeoverMatrixTest {
  @TempDir Path directory;
  private int copies;

  /** Every cell is tried without a changelog. A rebuild is the same in most, and costs the most. */
  private Predicate<Specimen> triesRebuilding = target -> true;

  static List<Specimen> sources() {
    return Specimen.ofRocksDb();
  }

  /** Small numbers for keys and times make the layouts most alike. */
  @ParameterizedTest
  @MethodSource("sources")
  void eachCellIsCopiedRebuiltOrRefused(Specimen source) throws IOException {
    List<Specimen> targets = Specimen.ofPackTree();
    triesRebuilding = target -> (targets.indexOf(target) + sources().indexOf(source)) % 6 == 0;
    check(new Traffic(Keys.LONGS, Era.EPOCH), source, targets, Map.of());
  }

  @ParameterizedTest
  @MethodSource("sources")
  void theSameKindIsCopiedFromSeveralSegments(Specimen source) throws IOException {
    Specimen same = new Specimen(source.kind().apartFromIndex(), source.format());
    List<Specimen> targets = Specimen.ofPackTree().stream().filter(same::equals).toList();
    check(new Traffic(Keys.TEXT, Era.PRESENT), source, targets, Map.of());
  }

  static Stream<Arguments> allTraffic() {
    return Arrays.stream(Keys.values())
        .flatMap(keys -> Arrays.stream(Era.values()).map(era -> new Traffic(keys, era)))
        .flatMap(traffic -> sources().stream().map(source -> Arguments.of(traffic, source)));
  }

  @Tag("long")
  @ParameterizedTest
  @MethodSource("allTraffic")
  void soItIsWithAnyKeysAndTimes(Traffic traffic, Specimen source) throws IOException {
    check(traffic, source, Specimen.ofPackTree(), Map.of());
  }

  public static final class Reversing implements RocksDBConfigSetter {
    @Override
    public void setConfig(String store, Options options, Map<String, Object> settings) {
      options.setComparator(BuiltinComparator.REVERSE_BYTEWISE_COMPARATOR);
    }

    @Override
    public void close(String store, Options options) {}
  }

  @ParameterizedTest
  @EnumSource(names = {"KEY_VALUE", "VERSIONED", "DUPLICATES", "INDEXED_WINDOWS"})
  void rowsMayComeInReverse(Kind kind) throws IOException {
    check(
        new Traffic(Keys.LONGS, Era.PRESENT),
        new Specimen(kind, TIMESTAMPED),
        List.of(new Specimen(kind.apartFromIndex(), TIMESTAMPED)),
        Map.of(StreamsConfig.ROCKSDB_CONFIG_SETTER_CLASS_CONFIG, Reversing.class));
  }

  private static boolean isCopied(Traffic traffic, Specimen source, Specimen target) {
    if (target.kind() == Kind.EXPIRING) {
      return source.equals(new Specimen(Kind.KEY_VALUE, TIMESTAMPED));
    }
    if (source.kind().apartFromIndex() != target.kind()) {
      return false;
    }
    if (source.equals(new Specimen(Kind.CLOSING_SESSIONS, HEADERS))) {
      // Kafka writes these without their headers, which only some values prove.
      return !traffic.valuesMayHaveHeaders();
    }
    if (source.kind() == Kind.UNINDEXED_SESSIONS) {
      // The DSL never leaves the index out. Without it, many keys read as a part of a time.
      return traffic.keys() == (traffic.era() == Era.EPOCH ? Keys.LONGS : Keys.TEXT);
    }
    return source.format().compareTo(target.format()) <= 0;
  }

  /** With small times, the end of a row in order of time can pass for a window's start. */
  private static boolean mayBeOfAnotherKind(Traffic traffic, Specimen source) {
    return source.equals(new Specimen(Kind.CLOSING_WINDOWS, TIMESTAMPED))
        && traffic.era() == Era.EPOCH
        && (traffic.keys() == Keys.LONGS || traffic.keys() == Keys.TEXT);
  }

  private void check(
      Traffic traffic, Specimen source, List<Specimen> targets, Map<String, ?> settings)
      throws IOException {
    Path original = directory.resolve("original");
    traffic.runOnRocksDb(source, settings, original);
    offsetFile(original).write(Map.of(CHANGELOG, 7L));
    List<String> files = rocksDbFiles(original);
    assertThat(files).anyMatch(file -> file.contains(".sst"));

    for (Specimen target : targets) {
      Path task = copyOf(original);
      if (isCopied(traffic, source, target)) {
        assertCopied(traffic, source, target, task, false);
        assertCopied(traffic, source, target, copyOf(original), true);
      } else {
        assertThatThrownBy(() -> open(traffic, target, task, false).close(), "%s", target)
            .isInstanceOf(ProcessorStateException.class)
            .hasMessageContainingAll("RocksDB", "Its files are untouched");
        assertThat(rocksDbFiles(task)).as("refused by %s", target).isEqualTo(files);

        if (triesRebuilding.test(target)) {
          assertRebuilt(traffic, target, task, files);
        }
      }
    }
  }

  private static void assertRebuilt(Traffic traffic, Specimen target, Path task, List<String> files)
      throws IOException {
    StateStore rebuilding = open(traffic, target, task, true);
    assertThat(traffic.entriesOf(rebuilding)).as("%s", target).isEmpty();
    assertThat(offsetFile(task).read()).doesNotContainKey(CHANGELOG);
    rebuilding.close();
    assertThat(rocksDbFiles(task)).as("rebuilt by %s", target).containsAll(files);
  }

  private static void assertCopied(
      Traffic traffic, Specimen source, Specimen target, Path task, boolean isLogged)
      throws IOException {
    boolean keepsFiles = mayBeOfAnotherKind(traffic, source);
    List<String> entries = traffic.entries(source, target);
    StateStore store = open(traffic, target, task, isLogged);
    assertThat(traffic.entriesOf(store))
        .as("%s", target)
        .containsExactlyInAnyOrderElementsOf(entries);
    assertThat(offsetFile(task).read()).containsEntry(CHANGELOG, 7L);
    store.close();
    assertThat(rocksDbFiles(task).stream().anyMatch(file -> file.contains(".sst")))
        .as("%s keeps RocksDB's files", target)
        .isEqualTo(keepsFiles);
  }

  private static StateStore open(Traffic traffic, Specimen target, Path task, boolean isLogged) {
    StateStore store = target.onPackTree(traffic.era().retention);
    var context = isLogged ? NAMES_A_CHANGELOG : SAYS_THERE_IS_NONE;
    store.init(RecoveryTestBase.contextOf(context, task, Map.of()), store);
    return store;
  }

  private Path copyOf(Path task) throws IOException {
    return TaskFiles.copy(task, directory.resolve("0_" + copies++));
  }

  private static OffsetCheckpoint offsetFile(Path task) {
    return new OffsetCheckpoint(task.resolve(".checkpoint").toFile());
  }

  /** Each file of the store's databases with a hash of its bytes, wherever they now are. */
  private static List<String> rocksDbFiles(Path task) throws IOException {
    List<String> files = new ArrayList<>();
    for (Path file : TaskFiles.list(task)) {
      Path database = file.getParent();
      if (database.getFileName().toString().startsWith(Specimen.NAME)
          && Files.exists(database.resolve("CURRENT"))) {
        int hash = Arrays.hashCode(Files.readAllBytes(file));
        files.add(database.getParent().relativize(file) + " " + hash);
      }
    }
    return files;
  }
}
