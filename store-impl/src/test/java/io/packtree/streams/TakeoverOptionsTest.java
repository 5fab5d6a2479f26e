package io.packtree.streams;

import static io.packtree.streams.RecoveryTestBase.Context.NAMES_A_CHANGELOG;
import static io.packtree.streams.RecoveryTestBase.Context.SAYS_THERE_IS_NONE;
import static io.packtree.streams.StoreTestBase.CHANGELOG;
import static io.packtree.streams.StoreTestBase.key;
import static io.packtree.streams.StoreTestBase.keysOf;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.streams.state.internals.OffsetCheckpoint;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.BuiltinComparator;
import org.rocksdb.CompactionStyle;
import org.rocksdb.ComparatorOptions;
import org.rocksdb.CompressionType;
import org.rocksdb.FlushOptions;
import org.rocksdb.IndexType;
import org.rocksdb.Options;
import org.rocksdb.PlainTableConfig;
import org.rocksdb.RemoveEmptyValueCompactionFilter;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.WriteOptions;
import org.rocksdb.util.ReverseBytewiseComparator;

/** What a {@code RocksDBConfigSetter} may have set, on the rocksdbjni of any version of Kafka. */
class TakeoverOptionsTest extends RecoveryTestBase {
  private static final long KEYS = 1000;
  private static final List<Long> LIVE_KEYS =
      LongStream.range(0, KEYS).filter(key -> key % 3 != 0).boxed().toList();

  @BeforeAll
  static void loadRocksDb() {
    RocksDB.loadLibrary();
  }

  private Path database() {
    return task.resolve("rocksdb/store");
  }

  private OffsetCheckpoint offsetFile() {
    return new OffsetCheckpoint(task.resolve(".checkpoint").toFile());
  }

  /** Puts the keys in the last level, and the deletions of some in the first. */
  private void writeOnRocksDb(Consumer<Options> setter) throws IOException, RocksDBException {
    try (Options options = new Options().setCreateIfMissing(true);
        WriteOptions unlogged = new WriteOptions().setDisableWAL(true);
        FlushOptions flush = new FlushOptions()) {
      setter.accept(options.setCompactionStyle(CompactionStyle.UNIVERSAL));
      try (RocksDB db = RocksDB.open(options, Files.createDirectories(database()).toString())) {
        for (long key = 0; key < KEYS; key++) {
          db.put(unlogged, key(key).get(), key(-key).get());
        }
        db.compactRange();
        for (long key = 0; key < KEYS; key += 3) {
          db.delete(unlogged, key(key).get());
        }
        db.flush(flush);
      }
    }
    offsetFile().write(Map.of(CHANGELOG, 7L));
  }

  private void assertTakenOver() throws IOException {
    open(NAMES_A_CHANGELOG);
    assertThat(keysOf(store.all())).isEqualTo(LIVE_KEYS);
    assertThat(LIVE_KEYS).allMatch(key -> StoreTestBase.number(store.get(key(key))) == -key);
    assertThat(offsetFile().read()).isEqualTo(Map.of(CHANGELOG, 7L));
  }

  private static Named<Consumer<Options>> setter(String name, Consumer<Options> setter) {
    return Named.of(name, setter);
  }

  static Stream<Named<Consumer<Options>>> setters() {
    return Stream.of(
        setter("levels", o -> o.setNumLevels(12)),
        setter("reverse", o -> o.setComparator(BuiltinComparator.REVERSE_BYTEWISE_COMPARATOR)),
        setter("Zstandard", o -> o.setCompressionType(CompressionType.ZSTD_COMPRESSION)),
        setter("blobs", o -> o.setEnableBlobFiles(true)),
        setter("FIFO", o -> o.setCompactionStyle(CompactionStyle.FIFO).setMaxOpenFiles(-1)),
        setter("merges", o -> o.setMergeOperatorName("uint64add")),
        setter(
            "filter",
            o -> o.setNumLevels(12).setCompactionFilter(new RemoveEmptyValueCompactionFilter())),
        setter(
            "hashed prefixes",
            o ->
                o.useFixedLengthPrefixExtractor(7)
                    .setTableFormatConfig(
                        new BlockBasedTableConfig()
                            .setIndexType(IndexType.kHashSearch)
                            .setFilterPolicy(new BloomFilter()))),
        setter(
            "plain tables",
            o ->
                o.useFixedLengthPrefixExtractor(7)
                    .setAllowMmapReads(true)
                    .setTableFormatConfig(new PlainTableConfig())));
  }

  @ParameterizedTest
  @MethodSource("setters")
  void everyKeyAndTheOffsetAreTakenOver(Consumer<Options> setter) throws Exception {
    writeOnRocksDb(setter);

    assertTakenOver();
  }

  @Test
  void theDirectoriesOfLogsMayBeGone() throws Exception {
    Path logs = task.resolve("logs");
    writeOnRocksDb(o -> o.setWalDir(logs.toString()).setDbLogDir(logs.toString()));
    Files.move(logs, task.resolve("elsewhere"));

    assertTakenOver();
    assertThat(logs).doesNotExist();
  }

  @Test
  void theDefaultsServeIfTheSavedOptionsAreDamaged() throws Exception {
    writeOnRocksDb(options -> {});
    for (Path file : TaskFiles.list(database())) {
      if (file.getFileName().toString().startsWith("OPTIONS")) {
        Files.writeString(file, "[Version");
      }
    }

    assertTakenOver();
  }

  @Test
  void aComparatorInJavaCannotBeFollowed() throws Exception {
    try (var options = new ComparatorOptions();
        var comparator = new ReverseBytewiseComparator(options)) {
      writeOnRocksDb(o -> o.setComparator(comparator));
    }
    int files = TaskFiles.list(database()).size();

    assertRefused(SAYS_THERE_IS_NONE, "comparator", "move " + database() + " away");
    open(NAMES_A_CHANGELOG);

    assertThat(keysOf(store.all())).isEmpty();
    assertThat(offsetFile().read()).isEmpty();
    assertThat(TaskFiles.list(task.resolve("packtree/store/rocksdb.old1"))).hasSize(files);
  }
}
