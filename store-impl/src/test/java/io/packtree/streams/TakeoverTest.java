package io.packtree.streams;

import static io.packtree.internal.database.Fixtures.longBytes;
import static io.packtree.streams.RecoveryTestBase.Context.DOES_NOT_SAY;
import static io.packtree.streams.RecoveryTestBase.Context.NAMES_A_CHANGELOG;
import static io.packtree.streams.RecoveryTestBase.Context.SAYS_THERE_IS_NONE;
import static io.packtree.streams.StoreTestBase.CHANGELOG;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.kafka.streams.DslStoreFormat.PLAIN;
import static org.apache.kafka.streams.DslStoreFormat.TIMESTAMPED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.packtree.internal.state.Progress;
import io.packtree.streams.RecoveryTestBase.Context;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.LogCaptureAppender;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.internals.OffsetCheckpoint;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.DBOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;

/** What a store does with RocksDB's state when it is not simply there to be copied. */
class TakeoverTest {
  private static final Shape KEY_VALUE = Shape.KEY_VALUE;

  @TempDir Path task;

  private Path database() {
    return task.resolve("rocksdb/store");
  }

  private Path setAside() {
    return task.resolve("packtree/store/rocksdb.old1/store");
  }

  private List<String> writeOnRocksDb(
      Shape shape, DslStoreFormat format, Map<TopicPartition, Long> offsets) {
    StateStore store = shape.openOnRocksDb(task, format);
    shape.write(store, 1, 5_000);
    store.commit(offsets);
    return shape.contentsAndClose(store);
  }

  private void assertOpensWith(
      Context context, Map<String, ?> properties, List<String> contents, Long offset) {
    StateStore store = KEY_VALUE.openOnPackTree(task, PLAIN, context, properties);
    Long committed = store.committedOffset(CHANGELOG);
    assertThat(KEY_VALUE.contentsAndClose(store)).isEqualTo(contents);
    assertThat(committed).isEqualTo(offset);
  }

  private interface Edit {
    void apply(RocksDB db, ColumnFamilyHandle offsets) throws RocksDBException;
  }

  private void editRocksDb(Edit edit) throws RocksDBException {
    List<ColumnFamilyHandle> handles = new ArrayList<>();
    List<ColumnFamilyDescriptor> families =
        Stream.of("default", "offsets")
            .map(name -> new ColumnFamilyDescriptor(name.getBytes(UTF_8)))
            .toList();
    try (DBOptions options = new DBOptions();
        RocksDB db = RocksDB.open(options, database().toString(), families, handles)) {
      edit.apply(db, handles.get(1));
    }
  }

  private void leaveOpen() throws RocksDBException {
    editRocksDb((db, offsets) -> db.put(offsets, "status".getBytes(UTF_8), longBytes(1)));
  }

  private void makeOlderThan43() throws RocksDBException {
    editRocksDb(RocksDB::dropColumnFamily);
  }

  private OffsetCheckpoint offsetFile() {
    return new OffsetCheckpoint(task.resolve(".checkpoint").toFile());
  }

  @Test
  void logsWhatItHasCopied() {
    int entries = writeOnRocksDb(KEY_VALUE, PLAIN, Map.of()).size();
    try (LogCaptureAppender log = LogCaptureAppender.createAndRegister(Progress.class)) {
      KEY_VALUE.openOnPackTree(task, PLAIN, SAYS_THERE_IS_NONE, Map.of()).close();

      assertThat(log.getMessages())
          .first()
          .asString()
          .startsWith("Taking over store store from RocksDB");
      assertThat(log.getMessages()).last().asString().contains("done, " + entries + " entries");
    }
  }

  @Test
  void afterACrashAtLeastOnceGoesOn() throws Exception {
    List<String> contents = writeOnRocksDb(KEY_VALUE, PLAIN, Map.of(CHANGELOG, 7L));
    leaveOpen();

    assertOpensWith(NAMES_A_CHANGELOG, Map.of(), contents, 7L);
  }

  @Test
  void afterACrashExactlyOnceRebuilds() throws Exception {
    writeOnRocksDb(KEY_VALUE, PLAIN, Map.of(CHANGELOG, 7L));
    leaveOpen();

    assertOpensWith(
        NAMES_A_CHANGELOG, CommitTest.EXACTLY_ONCE, List.of(), RecoveryTestBase.NOTHING_YET);

    assertThat(database()).doesNotExist();
    assertThat(setAside()).doesNotExist();
  }

  @Test
  void anOnlyCopyThatCannotBeTrustedIsSetAside() throws Exception {
    List<String> contents = writeOnRocksDb(KEY_VALUE, PLAIN, Map.of());
    leaveOpen();

    assertOpensWith(SAYS_THERE_IS_NONE, CommitTest.EXACTLY_ONCE, List.of(), null);

    Files.createDirectories(database().getParent());
    Files.move(setAside(), database());
    assertOpensWith(SAYS_THERE_IS_NONE, Map.of(), contents, null);
  }

  @Test
  void anOffsetFileOverridesTheDatabase() throws Exception {
    List<String> contents = writeOnRocksDb(KEY_VALUE, PLAIN, Map.of(CHANGELOG, 7L));
    offsetFile().write(Map.of(CHANGELOG, 9L));

    assertOpensWith(NAMES_A_CHANGELOG, CommitTest.EXACTLY_ONCE, contents, 9L);

    assertThat(offsetFile().read()).isEqualTo(Map.of(CHANGELOG, 9L));
  }

  @Test
  void withoutAnOffsetAtLeastOnceReplaysOverTheEntries() throws Exception {
    List<String> contents = writeOnRocksDb(KEY_VALUE, PLAIN, Map.of());

    for (int start = 0; start < 2; start++) {
      assertOpensWith(NAMES_A_CHANGELOG, Map.of(), contents, RecoveryTestBase.NOTHING_YET);
    }
  }

  @Test
  void withoutAnOffsetExactlyOnceStartsEmpty() throws Exception {
    writeOnRocksDb(KEY_VALUE, PLAIN, Map.of());
    makeOlderThan43();

    assertOpensWith(
        NAMES_A_CHANGELOG, CommitTest.EXACTLY_ONCE, List.of(), RecoveryTestBase.NOTHING_YET);

    assertThat(setAside()).isNotEmptyDirectory();
  }

  /** Before 4.3, only the missing offset of a logged neighbour shows that the task crashed. */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aStoreWithoutAChangelogIsTrustedAsFarAsItsTask(boolean closed) throws Exception {
    List<String> contents = writeOnRocksDb(KEY_VALUE, PLAIN, Map.of());
    makeOlderThan43();
    Files.createDirectory(task.resolve("rocksdb").resolve(RecoveryTestBase.LOGGED_NEIGHBOUR));
    offsetFile().write(closed ? Map.of(CHANGELOG, 9L) : Map.of());

    assertOpensWith(
        SAYS_THERE_IS_NONE, CommitTest.EXACTLY_ONCE, closed ? contents : List.of(), null);

    assertThat(Files.exists(setAside())).isEqualTo(!closed);
  }

  enum Flaw {
    IN_THE_MIDDLE_OF_THE_ROWS,
    IN_THE_MANIFEST,
    NEWER_FORMAT
  }

  private void writeOnRocksDbWith(Flaw flaw, Map<TopicPartition, Long> offsets) throws IOException {
    writeOnRocksDb(KEY_VALUE, flaw == Flaw.NEWER_FORMAT ? TIMESTAMPED : PLAIN, offsets);
    for (Path file : TaskFiles.list(database())) {
      byte[] bytes = Files.readAllBytes(file);
      if (flaw == Flaw.IN_THE_MANIFEST && file.toString().contains("MANIFEST")) {
        Files.delete(file);
      } else if (flaw == Flaw.IN_THE_MIDDLE_OF_THE_ROWS
          && file.toString().endsWith(".sst")
          && bytes.length > 50_000) {
        bytes[bytes.length / 2] ^= 1;
        Files.write(file, bytes);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void whatCannotBeReadIsRebuilt(Flaw flaw) throws IOException {
    writeOnRocksDbWith(flaw, Map.of(CHANGELOG, 7L));
    offsetFile().write(Map.of(CHANGELOG, 7L));

    assertOpensWith(NAMES_A_CHANGELOG, Map.of(), List.of(), null);

    assertThat(offsetFile().read()).isEmpty();
    assertThat(database()).doesNotExist();
  }

  @ParameterizedTest
  @EnumSource
  void anOnlyCopyThatCannotBeReadIsRefused(Flaw flaw) throws IOException {
    writeOnRocksDbWith(flaw, Map.of());
    List<Path> files = TaskFiles.list(database());

    for (Context context : List.of(DOES_NOT_SAY, SAYS_THERE_IS_NONE, SAYS_THERE_IS_NONE)) {
      assertThatThrownBy(() -> KEY_VALUE.openOnPackTree(task, PLAIN, context, Map.of()))
          .isInstanceOf(ProcessorStateException.class)
          .hasMessageContainingAll("RocksDB", "move " + database() + " away");
    }

    assertThat(TaskFiles.list(database())).isEqualTo(files);
  }

  @ParameterizedTest
  @EnumSource(names = {"KEY_VALUE", "WINDOWS", "CLOSING_SESSIONS"})
  void rocksDbCannotRunOnEmptyBesideTheOnlyCopy(Shape shape) {
    List<String> contents = writeOnRocksDb(shape, PLAIN, Map.of());
    shape.openOnPackTree(task, PLAIN, SAYS_THERE_IS_NONE, Map.of()).close();

    for (DslStoreFormat format : shape.formats) {
      assertThatThrownBy(() -> shape.openOnRocksDb(task, format))
          .hasStackTraceContaining("PackTree has the only copy");
    }

    assertThat(
            shape.contentsAndClose(shape.openOnPackTree(task, PLAIN, SAYS_THERE_IS_NONE, Map.of())))
        .isEqualTo(contents);
  }

  private List<String> writeOnPackTree(Context context, Map<TopicPartition, Long> offsets) {
    StateStore store = KEY_VALUE.openOnPackTree(task, PLAIN, context, CommitTest.EXACTLY_ONCE);
    KEY_VALUE.write(store, 5, 100);
    store.commit(offsets);
    return KEY_VALUE.contentsAndClose(store);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aDatabaseThatRocksDbOnlyCreatedReplacesNothing(boolean logged) throws IOException {
    Context context = logged ? NAMES_A_CHANGELOG : SAYS_THERE_IS_NONE;
    List<String> contents = writeOnPackTree(context, logged ? Map.of(CHANGELOG, 7L) : Map.of());
    KEY_VALUE.openOnRocksDb(task, PLAIN).close();

    assertOpensWith(context, CommitTest.EXACTLY_ONCE, contents, logged ? (Long) 7L : null);

    assertThat(TaskFiles.list(task)).allMatch(file -> file.startsWith(task.resolve("packtree")));
  }

  @Test
  void aStoreThatWasEmptiedOnRocksDbStaysEmpty() {
    writeOnPackTree(SAYS_THERE_IS_NONE, Map.of());
    KeyValueStore<Bytes, byte[]> onRocksDb = Shape.asKeyValue(KEY_VALUE.openOnRocksDb(task, PLAIN));
    onRocksDb.put(Bytes.wrap(longBytes(1)), longBytes(1));
    onRocksDb.put(Bytes.wrap(longBytes(1)), null);
    onRocksDb.commit(Map.of());
    onRocksDb.close();

    assertOpensWith(SAYS_THERE_IS_NONE, CommitTest.EXACTLY_ONCE, List.of(), null);
  }

  @Test
  void anOnlyCopyFromBeforeRocksDbRanIsSetAside() throws IOException {
    writeOnPackTree(SAYS_THERE_IS_NONE, Map.of());
    byte[] older = Files.readAllBytes(TaskFiles.dataFile(task, "store"));
    List<String> contents = writeOnRocksDb(KEY_VALUE, PLAIN, Map.of());

    assertOpensWith(SAYS_THERE_IS_NONE, CommitTest.EXACTLY_ONCE, contents, null);

    assertThat(task.resolve("packtree/store/data.packtree.old1")).hasBinaryContent(older);
  }
}
