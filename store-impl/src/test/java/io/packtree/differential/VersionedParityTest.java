package io.packtree.differential;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.packtree.internal.engine.database.EntryLimits;
import io.packtree.internal.engine.database.Fixtures;
import io.packtree.internal.kafka.store.AbstractStore;
import io.packtree.streams.PackTreeStores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.processor.CommitCallback;
import org.apache.kafka.streams.processor.StateRestoreCallback;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.internals.ProcessorRecordContext;
import org.apache.kafka.streams.processor.internals.RecordBatchingStateRestoreCallback;
import org.apache.kafka.streams.query.MultiVersionedKeyQuery;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.VersionedKeyQuery;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.VersionedBytesStore;
import org.apache.kafka.streams.state.VersionedBytesStoreSupplier;
import org.apache.kafka.streams.state.VersionedRecord;
import org.apache.kafka.test.InternalMockProcessorContext;
import org.apache.kafka.test.StreamsTestUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every call to a versioned store, against RocksDB's. */
class VersionedParityTest {
  private static final TopicPartition CHANGELOG = new TopicPartition("changelog", 0);
  private static final int KEYS = 12;

  /** Times are multiples of this, so that they often coincide, also with the ends of segments. */
  private static final long TICK_MS = 250;

  @TempDir Path directory;
  private final Properties properties = StreamsTestUtils.getStreamsConfig();
  private final List<ConsumerRecord<byte[], byte[]>> changelog = new ArrayList<>();
  private SplittableRandom random = new SplittableRandom(1);
  private Duration retention = Duration.ofSeconds(10);
  private long nowMs = 100_000;

  /** Beyond the retention, a range finds what is not dropped yet, which depends on the segments. */
  private boolean comparesWholeHistory;

  private Opened ours;
  private Opened theirs;

  private final class Opened extends InternalMockProcessorContext<Object, Object> {
    final VersionedBytesStore store;
    RecordBatchingStateRestoreCallback callback;
    CommitCallback afterCommit;

    Opened(VersionedBytesStoreSupplier supplier, String host) throws IOException {
      super(
          Files.createDirectories(directory.resolve(host).resolve("0_0")).toFile(),
          new StreamsConfig(properties));
      addChangelogForStore(supplier.name(), CHANGELOG.topic());
      setRecordContext(new ProcessorRecordContext(0, 7, 0, "input", new RecordHeaders()));
      store = (VersionedBytesStore) supplier.get();
      store.init(this, store);
    }

    @Override
    public void register(StateStore root, StateRestoreCallback restore, CommitCallback onCommit) {
      callback = (RecordBatchingStateRestoreCallback) restore;
      afterCommit = onCommit;
    }

    void stop() throws IOException {
      store.commit(Map.of(CHANGELOG, (long) changelog.size()));
      if (afterCommit != null) {
        afterCommit.onCommit();
      }
      store.close();
    }

    <R> R ask(Query<R> query) {
      return store.query(query, PositionBound.unbounded(), new QueryConfig(false)).getResult();
    }
  }

  private Opened packTree(String host) throws IOException {
    return new Opened(PackTreeStores.versionedKeyValueStore("store", retention), host);
  }

  private Opened rocksDb(String host) throws IOException {
    return new Opened(Stores.persistentVersionedKeyValueStore("store", retention), host);
  }

  @AfterEach
  void close() {
    ours.store.close();
    if (theirs != null) {
      theirs.store.close();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 3, 10, 30, 70, 400, 4000})
  void writesRestartsAndRestores(int retentionSeconds) throws IOException {
    random = new SplittableRandom(retentionSeconds);
    comparesWholeHistory = true;
    retention = Duration.ofSeconds(retentionSeconds);
    ours = packTree("ours");
    theirs = rocksDb("theirs");
    for (int round = 0; round < 12; round++) {
      write(random.nextInt(400));
      if (round % 3 == 0) {
        Fixtures.tidy(((AbstractStore) ours.store).opened().database(), true);
      }
      // RocksDB would lose its history in a restart, so it runs on.
      ours.stop();
      ours = packTree("ours");
      put(nowMs);
      compareAll();
    }
    ours.stop();
    theirs.stop();

    // Streams logs the same records for either store, so each restores the other's.
    ours = packTree("ours anew");
    theirs = rocksDb("theirs anew");
    ours.callback.restoreBatch(changelog);
    changelog.forEach(record -> theirs.callback.restoreBatch(List.of(record)));
    compareAll();
    write(200);
  }

  @ParameterizedTest
  @ValueSource(ints = {2_000, 3_333, 10_000})
  void aTakeoverKeepsEveryVersion(int segmentMs) throws IOException {
    ours =
        new Opened(
            Stores.persistentVersionedKeyValueStore(
                "store", retention, Duration.ofMillis(segmentMs)),
            "ours");
    theirs = rocksDb("theirs");
    write(1500);
    ours.stop();

    ours = packTree("ours");

    assertThat(ours.store.committedOffset(CHANGELOG)).isEqualTo(changelog.size());

    assertThat(directory.resolve("ours/0_0/rocksdb")).doesNotExist();
    goOnAtTheSameStreamTime();
  }

  @ParameterizedTest
  @ValueSource(ints = {6, 70})
  void aChangeOfRetentionKeepsTheHistory(int newSeconds) throws IOException {
    retention = Duration.ofSeconds(newSeconds);
    theirs = rocksDb("theirs");
    retention = Duration.ofSeconds(400);
    ours = packTree("ours");
    for (; changelog.size() < 3000; nowMs += random.nextInt(2) * TICK_MS) {
      put(nowMs - random.nextInt(20) * TICK_MS);
    }
    ours.stop();

    retention = Duration.ofSeconds(newSeconds);
    ours = packTree("ours");

    goOnAtTheSameStreamTime();
  }

  @Test
  void aTakeoverSortsWhatRestartsAndNewSegmentsHaveJumbled() throws IOException {
    retention = Duration.ofHours(1);
    // The last run has longer segments, whose rows so come before those of the others.
    List<List<Integer>> runs =
        List.of(List.of(100_100, 101_000), List.of(100_500, 100_100), List.of(102_000, 103_000));
    for (int run = 0; run < runs.size(); run++) {
      ours =
          new Opened(
              Stores.persistentVersionedKeyValueStore(
                  "store", retention, Duration.ofSeconds(run < 2 ? 10 : 50)),
              "ours");
      for (int timeMs : runs.get(run)) {
        ours.store.put(key(1), ("run" + run).getBytes(UTF_8), timeMs);
      }
      ours.stop();
    }

    ours = packTree("ours");

    assertThat(versions(ours, key(1), 0, Long.MAX_VALUE, true))
        .containsExactly(
            "run1 100100 100500",
            "run1 100500 101000",
            "run0 101000 102000",
            "run2 102000 103000",
            "run2 103000 -1");
  }

  @Test
  void aLatePutStillMovesThePosition() throws IOException {
    ours = packTree("ours");
    theirs = rocksDb("theirs");
    same(store -> store.store.put(key(1), new byte[1], 900_000));

    same(
        store -> {
          store.setRecordContext(new ProcessorRecordContext(0, 8, 0, "input", new RecordHeaders()));
          return List.of(store.store.put(key(1), new byte[1], 1000), store.store.getPosition());
        });
  }

  private void goOnAtTheSameStreamTime() {
    put(nowMs);
    compareAll();
    write(500);
  }

  private void write(int count) {
    for (int i = 0; i < count; i++) {
      nowMs +=
          TICK_MS
              * (random.nextInt(300) == 0 ? random.nextInt(200) : random.nextInt(2))
              * (1 + retention.toSeconds() / 50);
      long timeMs = random.nextBoolean() ? nowMs : anyTime();
      Bytes key = key(random.nextInt(KEYS));
      if (random.nextInt(10) == 0) {
        same(store -> hex(store.store.delete(key, timeMs)));
        log(key, null, timeMs);
      } else {
        put(timeMs);
      }
      compare(key, anyTime());
    }
  }

  private void put(long timeMs) {
    Bytes key = key(random.nextInt(KEYS));
    byte[] value =
        random.nextInt(4) == 0
            ? null
            : ("v" + changelog.size()).repeat(random.nextInt(12)).getBytes(UTF_8);
    same(store -> store.store.put(key, value, timeMs));
    log(key, value, timeMs);
  }

  private void log(Bytes key, byte[] value, long timeMs) {
    changelog.add(
        new ConsumerRecord<>(
            CHANGELOG.topic(),
            0,
            changelog.size(),
            timeMs,
            TimestampType.CREATE_TIME,
            0,
            0,
            key.get(),
            value,
            new RecordHeaders(),
            Optional.empty()));
  }

  /** Some are prefixes of others, and one is empty. */
  private static Bytes key(int index) {
    return Bytes.wrap(new byte[index]);
  }

  /** Some are beyond the retention. */
  private long anyTime() {
    return Math.max(
        0, nowMs - random.nextLong(retention.toMillis() * 3 / 2 / TICK_MS + 8) * TICK_MS);
  }

  private void compareAll() {
    for (int key = 0; key < KEYS; key++) {
      for (int i = 0; i < 40; i++) {
        compare(key(key), anyTime() + random.nextInt(2));
      }
    }
  }

  private void compare(Bytes key, long timeMs) {
    same(store -> hex(store.store.get(key)));
    same(store -> hex(store.store.get(key, timeMs)));
    same(store -> text(store.ask(VersionedKeyQuery.<Bytes, byte[]>withKey(key))));
    same(
        store ->
            text(
                store.ask(
                    VersionedKeyQuery.<Bytes, byte[]>withKey(key)
                        .asOf(Instant.ofEpochMilli(timeMs)))));
    if (comparesWholeHistory || timeMs >= nowMs - retention.toMillis()) {
      boolean ascending = random.nextBoolean();
      same(store -> versions(store, key, timeMs, Long.MAX_VALUE, ascending));
    }
  }

  private static List<String> versions(
      Opened store, Bytes key, long fromMs, long toMs, boolean ascending) {
    var query =
        MultiVersionedKeyQuery.<Bytes, byte[]>withKey(key)
            .fromTime(Instant.ofEpochMilli(fromMs))
            .toTime(Instant.ofEpochMilli(toMs));
    List<String> found = new ArrayList<>();
    try (var versions = store.ask(ascending ? query.withAscendingTimestamps() : query)) {
      versions.forEachRemaining(version -> found.add(text(version)));
    }
    return found;
  }

  private void same(Function<Opened, Object> call) {
    assertThat(call.apply(ours))
        .as("after %d records", changelog.size())
        .isEqualTo(call.apply(theirs));
  }

  private static String hex(byte[] bytes) {
    return bytes == null ? "null" : HexFormat.of().formatHex(bytes);
  }

  private static String text(VersionedRecord<byte[]> record) {
    return record == null
        ? "null"
        : new String(record.value(), UTF_8)
            + " "
            + record.timestamp()
            + " "
            + record.validTo().orElse(-1L);
  }

  @Test
  void aRestartForgetsStreamTimeOnBothButHistoryOnlyOnRocksDb() throws IOException {
    ours = packTree("ours");
    theirs = rocksDb("theirs");
    List.of(90_000, 95_000)
        .forEach(timeMs -> same(store -> store.store.put(key(1), new byte[] {'v'}, timeMs)));
    ours.stop();
    theirs.stop();

    ours = packTree("ours");
    theirs = rocksDb("theirs");

    same(store -> store.store.put(key(2), new byte[] {'l'}, 1000));
    assertThat(ours.store.get(key(2))).endsWith('l');
    assertThat(ours.store.get(key(1), 91_000)).endsWith('v');
    assertThat(theirs.store.get(key(1), 91_000)).isNull();
  }

  /** RocksDB leaves out a version that ends in a later segment than the range does. */
  @Test
  void aRangeOfTimeHasEveryVersionThatWasValidInIt() throws IOException {
    ours = packTree("ours");
    List.of(1000, 2000, 9000).forEach(timeMs -> ours.store.put(key(1), new byte[] {'v'}, timeMs));

    assertThat(versions(ours, key(1), 1999, 2000, true))
        .containsExactly("v 1000 2000", "v 2000 9000");
    assertThat(versions(ours, key(1), 2000, 8999, true)).containsExactly("v 2000 9000");
  }

  /**
   * RocksDB skips such a deletion if it expires within the batch, and the older value comes back.
   */
  @Test
  void aRestoreOfOneLongBatchKeepsADeletedKeyDeleted() throws IOException {
    log(key(1), null, 2000);
    log(key(1), new byte[1], 1000);
    log(key(2), new byte[1], 900_000);
    ours = packTree("ours");

    theirs = rocksDb("theirs");

    ours.callback.restoreBatch(changelog);
    theirs.callback.restoreBatch(changelog);

    assertThat(ours.store.get(key(1))).isNull();
    assertThat(theirs.store.get(key(1))).isNotNull();
  }

  @Test
  void expiredVersionsLeaveTheFile() throws IOException {
    ours = packTree("ours");
    for (long timeMs = 0; timeMs < 1_000_000; timeMs += 100) {
      ours.store.put(key(random.nextInt(KEYS)), new byte[8], timeMs);
    }

    // A latest version for each key, and its history in at most five segments.
    assertThat(((AbstractStore) ours.store).opened().database().count())
        .isBetween(2L * KEYS, 6L * KEYS);
  }

  @Test
  void aRefusedPutChangesNothing() throws IOException {
    ours = packTree("ours");
    ours.store.put(key(1), new byte[] {'a'}, 1000);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> ours.store.put(key(1), new byte[EntryLimits.MAX_VALUE_BYTES], 900_000));

    assertThat(ours.store.put(key(1), new byte[] {'b'}, 500)).isEqualTo(1000);
    assertThat(versions(ours, key(1), 0, Long.MAX_VALUE, true))
        .containsExactly("b 500 1000", "a 1000 -1");
  }

  @Test
  void readCommittedSeesTheHistoryOfTheLastCommit() throws IOException {
    properties.putAll(
        Map.of(
            "processing.guarantee", "exactly_once_v2", "enable.transactional.statestores", "true"));
    ours = packTree("ours");
    ours.store.put(key(1), new byte[] {'a'}, 1000);
    ours.store.put(key(1), new byte[] {'b'}, 2000);
    ours.store.commit(Map.of(CHANGELOG, 1L));
    ours.store.put(key(1), new byte[] {'c'}, 900_000);

    VersionedBytesStore committed = ours.store.readOnly(IsolationLevel.READ_COMMITTED);
    assertThat(committed.get(key(1))).endsWith('b');
    assertThat(committed.get(key(1), 1500)).endsWith('a');
    assertThat(ours.store.get(key(1), 1500)).isNull();
  }
}
