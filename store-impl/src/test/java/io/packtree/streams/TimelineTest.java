package io.packtree.streams;

import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static io.packtree.streams.StoreTestBase.CHANGELOG;
import static io.packtree.streams.StoreTestBase.number;
import static org.apache.kafka.common.IsolationLevel.READ_COMMITTED;
import static org.apache.kafka.common.IsolationLevel.READ_UNCOMMITTED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.packtree.internal.engine.database.Fixtures;
import io.packtree.internal.engine.database.Statistics;
import io.packtree.internal.kafka.store.AbstractStore;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.processor.StateRestoreCallback;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.query.WindowRangeQuery;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What window and session stores promise alike. Each value is a number, mostly its time. */
@ParameterizedClass
@EnumSource(Timeline.class)
class TimelineTest {
  private static final long MINUTE = 60_000;
  private static final long NOW = 1_700_000_040_000L;
  private static final byte[] KEY = {1};

  private final Timeline timeline;
  @TempDir Path directory;
  private FakeContext context;
  private StateStore store;

  TimelineTest(Timeline timeline) {
    this.timeline = timeline;
  }

  private void reopen(long retentionMs, Map<String, ?> properties) {
    close();
    context = new FakeContext(directory, properties);
    store = context.open(timeline.create("store", retentionMs));
  }

  @AfterEach
  void close() {
    if (store != null) {
      store.close();
    }
  }

  private void put(long... timesMs) {
    for (long timeMs : timesMs) {
      timeline.put(store, KEY, timeMs, longBytes(timeMs));
    }
  }

  private List<Long> values(IsolationLevel level, byte[] key) {
    List<Long> values = new ArrayList<>();
    try (var entries = timeline.scan(store, level, Bytes.wrap(key))) {
      entries.forEachRemaining(entry -> values.add(number(entry.value)));
    }
    return values;
  }

  private List<Long> values() {
    return values(READ_UNCOMMITTED, null);
  }

  private Statistics statistics() {
    return ((AbstractStore) store).statistics();
  }

  @Test
  void keysThatArePrefixesOfEachOtherStayApartAtAnyTime() {
    reopen(Long.MAX_VALUE, Map.of());
    int[] lengths = {0, 1, 7, 8, 9, 16, 17, 65_534, 65_535, 65_536, 65_544};
    long[] timesMs = {0, 1, NOW, Long.MAX_VALUE - 10};
    List<Long> all = new ArrayList<>();
    for (int length : lengths) {
      for (int i = 0; i < timesMs.length; i++) {
        timeline.put(store, new byte[length], timesMs[i], longBytes(10L * length + i));
        all.add(10L * length + i);
      }
    }

    for (int length : lengths) {
      long base = 10L * length;
      assertThat(values(READ_UNCOMMITTED, new byte[length]))
          .containsExactly(base, base + 1, base + 2, base + 3);
    }
    assertThat(values()).containsExactlyInAnyOrderElementsOf(all);
  }

  @Test
  void aFetchReadsNoPagesOfKeysThatExtendItsOwn() {
    reopen(MINUTE, Map.of());
    timeline.put(store, new byte[0], 1, longBytes(1));
    timeline.put(store, new byte[0], 50_000, longBytes(2));
    SplittableRandom random = new SplittableRandom(1);
    for (long time = 2; time < 20_000; time++) {
      timeline.put(store, longBytes(time), time, longBytes(random.nextLong()));
    }
    Fixtures.tidy(((AbstractStore) store).opened().database(), true);
    assertThat(statistics().runs()).isZero();
    reopen(MINUTE, Map.of());

    assertThat(values(READ_UNCOMMITTED, new byte[0])).containsExactly(1L, 2L);
    long pagesForOneKey = statistics().cacheMisses();
    assertThat(values()).hasSize(20_000);

    assertThat(pagesForOneKey).isLessThanOrEqualTo(3);
    assertThat(statistics().cacheMisses()).isGreaterThan(15);
  }

  @Test
  void aRestartForgetsStreamTimeUntilTheNextWrite() {
    reopen(2 * MINUTE, Map.of());
    put(NOW - 10 * MINUTE, NOW + 1);
    assertThat(values()).containsExactly(NOW + 1);

    reopen(2 * MINUTE, Map.of());
    assertThat(values()).containsExactly(NOW + 1);
    put(5);
    assertThat(values()).containsExactly(5L, NOW + 1);
    assertThat(values(READ_UNCOMMITTED, KEY)).containsExactly(5L, NOW + 1);

    put(NOW + 2);
    assertThat(values()).containsExactly(NOW + 1, NOW + 2);
    reopen(2 * MINUTE, Map.of());
    assertThat(values()).containsExactly(NOW + 1, NOW + 2);
  }

  @Test
  void aStoreThatIsOpenedAgainWithinOneRunKeepsItsStreamTime() {
    reopen(2 * MINUTE, Map.of());
    put(NOW, NOW + 2 * MINUTE + 1);

    store.close();
    context.open(store);
    put(5);

    assertThat(values()).containsExactly(NOW + 2 * MINUTE + 1);
  }

  @Test
  void whatExpiredButWasNotDroppedShowsAgainAfterARestart() {
    reopen(2 * MINUTE, Map.of());
    put(NOW, NOW + 2 * MINUTE + 1);
    assertThat(values()).containsExactly(NOW + 2 * MINUTE + 1);

    reopen(2 * MINUTE, Map.of());

    assertThat(values()).containsExactly(NOW, NOW + 2 * MINUTE + 1);
  }

  @Test
  void stateThatIsLoadedWhileOpeningIsKeptWholeAndSetsNoStreamTime() {
    context =
        new FakeContext(directory, Map.of()) {
          @Override
          public void register(StateStore root, StateRestoreCallback callback) {
            super.register(root, callback);
            for (long timeMs : new long[] {5, NOW}) {
              restore(List.of(timeline.changelogRecord(KEY, timeMs, longBytes(timeMs))));
            }
          }
        };
    store = context.open(timeline.create("store", MINUTE));

    put(6);
    assertThat(values()).containsExactly(5L, 6L, NOW);
    put(NOW + 1);
    assertThat(values()).containsExactly(NOW, NOW + 1);
  }

  /** Streams runs a global store's processor from within its registration. */
  @Test
  void aChangeOfRetentionIsFollowedBeforeAnyUseWhileOpening() {
    reopen(10 * MINUTE, Map.of());
    put(NOW);
    close();
    List<Long> seen = new ArrayList<>();
    store = timeline.create("store", 100 * MINUTE);

    new FakeContext(directory, Map.of()) {
      @Override
      public void register(StateStore root, StateRestoreCallback callback) {
        seen.addAll(values(READ_UNCOMMITTED, KEY));
      }
    }.open(store);

    assertThat(seen).containsExactly(NOW);
  }

  @Test
  void aChangeOfRetentionMovesMegabytesInEitherDirection() {
    reopen(100 * MINUTE, Map.of());
    List<Long> times = LongStream.range(0, 3000).mapToObj(i -> NOW + 1000 * i).toList();
    times.forEach(time -> timeline.put(store, KEY, time, Arrays.copyOf(longBytes(time), 1000)));

    for (long retentionMs : new long[] {1000 * MINUTE, 60 * MINUTE}) {
      reopen(retentionMs, Map.of());
      assertThat(values()).isEqualTo(times);
      assertThat(values(READ_UNCOMMITTED, KEY)).isEqualTo(times);
    }
  }

  @Test
  void anAbortedWriteNeitherMovesTimeNorExpiresAnything() {
    var transactional =
        Map.of(
            "processing.guarantee", "exactly_once_v2", "enable.transactional.statestores", "true");
    reopen(MINUTE, transactional);
    put(NOW);
    store.commit(Map.of(CHANGELOG, 0L));
    put(NOW + 10 * MINUTE);

    assertThat(values()).containsExactly(NOW + 10 * MINUTE);
    assertThat(values(READ_COMMITTED, null)).containsExactly(NOW);
    reopen(MINUTE, transactional);
    put(NOW + 1);
    assertThat(values()).containsExactly(NOW, NOW + 1);
  }

  @Test
  void aChangeOfRetentionKeepsWhatIsStillWithinIt() {
    var transactional = Map.of("enable.transactional.statestores", "true");
    reopen(10 * MINUTE, transactional);
    List<Long> times = LongStream.range(0, 5000).mapToObj(i -> NOW + 100 * i).toList();
    times.forEach(this::put);
    store.commit(Map.of(CHANGELOG, 7L));

    reopen(1000 * MINUTE, transactional);
    put(NOW - 500 * MINUTE);
    assertThat(values(READ_COMMITTED, KEY)).isEqualTo(times);
    assertThat(values()).hasSize(5001);

    reopen(MINUTE + 50, transactional);
    assertThat(values()).isEqualTo(times);
    context.restore(List.of(timeline.changelogRecord(new byte[] {2}, times.get(4999), null)));
    assertThat(values(READ_UNCOMMITTED, KEY)).isEqualTo(times.subList(4399, 5000));
    assertThat(values()).isEqualTo(times.subList(4399, 5000));
    assertThat(store.committedOffset(CHANGELOG)).isEqualTo(7);
  }

  @ParameterizedTest(name = "as a standby: {0}")
  @ValueSource(booleans = {false, true})
  void diskAndMemoryStayFlatOverThousandsOfRetentionPeriods(boolean standby) {
    reopen(MINUTE, Map.of("packtree.checkpoint.interval.ms", 1));
    SplittableRandom random = new SplittableRandom(2);
    int perPeriod = 20;
    for (long period = 0; period < 2000; period++) {
      List<KeyValue<byte[], byte[]>> batch = new ArrayList<>();
      for (long key = 0; key < perPeriod; key++) {
        byte[] value = new byte[200];
        random.nextBytes(value);
        long timeMs = NOW + period * MINUTE + key;
        if (standby) {
          batch.add(timeline.changelogRecord(longBytes(key), timeMs, value));
        } else {
          timeline.put(store, longBytes(key), timeMs, value);
        }
      }
      context.restore(batch);
      store.commit(Map.of(CHANGELOG, period));

      // Two live segments, and perhaps an index. In all, 8 MB pass through.
      assertThat(statistics().entriesAtMost()).isLessThanOrEqualTo(4L * perPeriod);
      assertThat(statistics().fileBytes()).isLessThan(256 << 10);
      assertThat(statistics().cachedBytes()).isLessThan(256 << 10);
    }
    assertThat(values().size()).isBetween(perPeriod, perPeriod + 1);
  }

  @Test
  void aRestoreSkipsWhatHasExpiredAndRefusesForeignKeys() {
    reopen(MINUTE, Map.of());
    context.restore(
        LongStream.of(NOW - 5 * MINUTE, NOW, NOW - 1, 0)
            .mapToObj(time -> timeline.changelogRecord(KEY, time, longBytes(time)))
            .toList());

    assertThatThrownBy(() -> context.restore(List.of(KeyValue.pair(longBytes(1), KEY))))
        .isInstanceOf(ProcessorStateException.class)
        .hasMessageContaining("key of 8 bytes, too short");
    assertThat(values()).containsExactly(NOW - 1, NOW);
  }

  @Test
  void aRefusedWriteDoesNotMoveTime() {
    reopen(MINUTE, Map.of());
    put(NOW);

    assertThatThrownBy(() -> timeline.put(store, new byte[2 << 20], 2 * NOW, KEY))
        .isInstanceOf(IllegalArgumentException.class);
    assertThat(values()).containsExactly(NOW);
  }

  @Test
  @SuppressWarnings("unchecked")
  void aQueryShowsTheStoreAsOfItsPosition() {
    reopen(MINUTE, Map.of());
    context.processing(4);
    put(NOW);
    Query<?> query =
        timeline.hasSessions
            ? WindowRangeQuery.withKey(Bytes.wrap(KEY))
            : WindowRangeQuery.withWindowStartRange(Instant.MIN, Instant.MAX);

    QueryResult<?> result = store.query(query, PositionBound.unbounded(), new QueryConfig(false));
    context.processing(5);
    put(NOW + 1);

    assertThat(result.getPosition().getPartitionPositions(FakeContext.INPUT)).containsEntry(0, 4L);
    try (var entries = (KeyValueIterator<Windowed<Bytes>, byte[]>) result.getResult()) {
      assertThat(entries)
          .toIterable()
          .extracting(entry -> number(entry.value))
          .containsExactly(NOW);
    }
  }

  @Test
  void closedIteratorsAndStoresRefuseReads() {
    reopen(MINUTE, Map.of());
    put(NOW);
    var unread = timeline.scan(store, READ_UNCOMMITTED, null);
    var read = timeline.scan(store, READ_UNCOMMITTED, null);
    assertThat(read).hasNext();
    unread.close();
    read.close();

    assertThatThrownBy(unread::hasNext).isInstanceOf(InvalidStateStoreException.class);
    assertThatThrownBy(read::hasNext).isInstanceOf(InvalidStateStoreException.class);
    store.close();
    assertThatThrownBy(this::values).isInstanceOf(InvalidStateStoreException.class);
  }
}
