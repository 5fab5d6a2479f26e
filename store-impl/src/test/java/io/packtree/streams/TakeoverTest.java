package io.packtree.streams;

import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static io.packtree.streams.RecoveryTestBase.Context.DOES_NOT_SAY;
import static io.packtree.streams.RecoveryTestBase.Context.NAMES_A_CHANGELOG;
import static io.packtree.streams.RecoveryTestBase.Context.SAYS_THERE_IS_NONE;
import static io.packtree.streams.StoreTestBase.CHANGELOG;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.kafka.streams.DslStoreFormat.PLAIN;
import static org.apache.kafka.streams.DslStoreFormat.TIMESTAMPED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.packtree.internal.kafka.clock.Progress;
import io.packtree.internal.kafka.store.AbstractStore;
import io.packtree.internal.kafka.takeover.Takeover;
import io.packtree.streams.RecoveryTestBase.Context;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.LogCaptureAppender;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.TopologyConfig;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.SessionWindows;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.internals.RestartableTask;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.internals.OffsetCheckpoint;
import org.apache.kafka.test.StreamsTestUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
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

  private void editRocksDb(Path database, Edit edit) throws RocksDBException {
    List<ColumnFamilyHandle> handles = new ArrayList<>();
    List<ColumnFamilyDescriptor> families =
        Stream.of("default", "offsets")
            .map(name -> new ColumnFamilyDescriptor(name.getBytes(UTF_8)))
            .toList();
    try (DBOptions options = new DBOptions();
        RocksDB db = RocksDB.open(options, database.toString(), families, handles)) {
      edit.apply(db, handles.get(1));
    }
  }

  private void leaveOpen() throws RocksDBException {
    editRocksDb(
        database(), (db, offsets) -> db.put(offsets, "status".getBytes(UTF_8), longBytes(1)));
  }

  private void makeOlderThan43() throws RocksDBException {
    editRocksDb(database(), RocksDB::dropColumnFamily);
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

    assertThat(database()).isDirectoryNotContaining("glob:**.sst");
    assertThat(setAside()).isDirectoryContaining("glob:**.sst");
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

  /** They leave neither a status nor an offset file, and nothing uncommitted. */
  @ParameterizedTest
  @EnumSource(names = {"KEY_VALUE", "WINDOWS"})
  void transactionalStoresAreNotTakenForCrashed(Shape shape) throws IOException {
    Map<String, Object> settings = new HashMap<>(CommitTest.EXACTLY_ONCE);
    settings.put("enable.transactional.statestores", true);
    StateStore onRocksDb = shape.openOnRocksDb(task, PLAIN, settings);
    shape.write(onRocksDb, 1, 1_000);
    onRocksDb.commit(Map.of());
    List<String> contents = shape.contentsAndClose(onRocksDb);
    Files.createDirectories(task.resolve("rocksdb").resolve(RecoveryTestBase.LOGGED_NEIGHBOUR));

    StateStore store =
        shape.openOnPackTree(task, PLAIN, SAYS_THERE_IS_NONE, CommitTest.EXACTLY_ONCE);

    assertThat(shape.contentsAndClose(store)).isNotEmpty().isEqualTo(contents);
  }

  @ParameterizedTest
  @CsvSource({"true,false", "false,false", "true,true"})
  void aNeighbourThatIsRebuiltDoesNotChangeHowTheTaskEnded(boolean closed, boolean crashesLater)
      throws Exception {
    List<String> contents = writeOnRocksDb(KEY_VALUE, PLAIN, Map.of());
    makeOlderThan43();
    Path unreadable = database().resolveSibling(RecoveryTestBase.LOGGED_NEIGHBOUR);
    Files.createFile(Files.createDirectory(unreadable).resolve("CURRENT"));
    offsetFile().write(closed ? Map.of(CHANGELOG, 9L) : Map.of());

    StateStore neighbour = PackTreeStores.keyValueStore(RecoveryTestBase.LOGGED_NEIGHBOUR).get();
    neighbour.init(
        RecoveryTestBase.contextOf(NAMES_A_CHANGELOG, task, CommitTest.EXACTLY_ONCE), neighbour);
    if (crashesLater) {
      ((AbstractStore) neighbour).opened().beforeRestore();
    }
    neighbour.close();

    assertOpensWith(
        SAYS_THERE_IS_NONE,
        CommitTest.EXACTLY_ONCE,
        closed && !crashesLater ? contents : List.of(),
        null);
  }

  @Test
  void saysThatAConfigSetterNoLongerApplies() {
    writeOnRocksDb(KEY_VALUE, PLAIN, Map.of());
    var settings = Map.of("rocksdb.config.setter", TakeoverMatrixTest.Reversing.class);

    try (LogCaptureAppender log = LogCaptureAppender.createAndRegister(Takeover.class)) {
      KEY_VALUE.openOnPackTree(task, PLAIN, SAYS_THERE_IS_NONE, settings).close();

      assertThat(log.getMessages())
          .anyMatch(line -> line.contains("Reversing no longer applies to store store"));
    }
  }

  @Test
  void anEmptyStoreOfAnotherKindIsNoObstacle() {
    List<String> contents = writeOnRocksDb(Shape.WINDOWS, PLAIN, Map.of());
    KEY_VALUE.openOnRocksDb(task, PLAIN).close();

    StateStore store = Shape.WINDOWS.openOnPackTree(task, PLAIN, SAYS_THERE_IS_NONE, Map.of());

    assertThat(Shape.WINDOWS.contentsAndClose(store)).isEqualTo(contents);
  }

  @Test
  void oneRowThatFitsNoStoreStopsTheCopy() throws Exception {
    writeOnRocksDb(Shape.WINDOWS, PLAIN, Map.of());
    Path segment = task.resolve("store/store.60000");
    editRocksDb(segment, (db, offsets) -> db.put(new byte[] {-1}, new byte[1]));

    assertThatThrownBy(
            () -> Shape.WINDOWS.openOnPackTree(task, PLAIN, SAYS_THERE_IS_NONE, Map.of()))
        .hasMessageContaining("do not all fit one kind of store");
    assertThat(segment).isDirectoryContaining("glob:**.sst");
  }

  /** Kafka stores this count without headers, where it reads as a shorter value with none. */
  @Test
  void aSessionWithHeadersClosesWithItsCount() throws IOException {
    Properties properties = StreamsTestUtils.getStreamsConfig();
    properties.put(StreamsConfig.STATE_DIR_CONFIG, task.toString());
    properties.put("dsl.store.format", "HEADERS");
    properties.put("__emit.interval.ms.kstreams.windowed.aggregation__", 0L);
    StreamsConfig config = new StreamsConfig(properties);
    var suppliers = new AtomicReference<>(BuiltInDslStoreSuppliers.ROCKS_DB);
    List<Long> counts = new ArrayList<>();
    RestartableTask application =
        new RestartableTask(
            () -> {
              StreamsBuilder builder = new StreamsBuilder(new TopologyConfig(config));
              builder.stream("input", Consumed.with(Serdes.Long(), Serdes.Long()))
                  .groupByKey()
                  .windowedBy(SessionWindows.ofInactivityGapWithNoGrace(Duration.ofSeconds(1)))
                  .emitStrategy(EmitStrategy.onWindowClose())
                  .count(Materialized.as(suppliers.get()))
                  .toStream()
                  .foreach((session, count) -> counts.add(count));
              return builder.build();
            },
            config);
    LongConsumer send =
        ms -> application.send(new ProducerRecord<>("input", 0, ms, longBytes(1), longBytes(1)));
    application.start();
    LongStream.of(100, 200, 300).forEach(send);
    application.stop();

    suppliers.set(new PackTreeDslStoreSuppliers());
    application.start();
    send.accept(1_900);
    application.stop();

    assertThat(counts).containsExactly(3L);
    assertThat(TaskFiles.list(task)).anyMatch(file -> file.toString().matches(".*old1.*\\.sst"));
  }

  enum Flaw {
    IN_THE_MIDDLE_OF_THE_ROWS,
    IN_THE_MANIFEST,
    NO_POINTER_TO_THE_MANIFEST,
    NEWER_FORMAT
  }

  private void writeOnRocksDbWith(Flaw flaw, Map<TopicPartition, Long> offsets) throws IOException {
    writeOnRocksDb(KEY_VALUE, flaw == Flaw.NEWER_FORMAT ? TIMESTAMPED : PLAIN, offsets);
    for (Path file : TaskFiles.list(database())) {
      byte[] bytes = Files.readAllBytes(file);
      if ((flaw == Flaw.IN_THE_MANIFEST && file.toString().contains("MANIFEST"))
          || (flaw == Flaw.NO_POINTER_TO_THE_MANIFEST && file.endsWith("CURRENT"))) {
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
    assertThat(setAside()).isDirectoryContaining("glob:**.sst");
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
