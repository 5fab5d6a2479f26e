package io.packtree.streams;

import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static io.packtree.streams.StoreTestBase.key;
import static io.packtree.streams.StoreTestBase.number;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.packtree.internal.kafka.store.AbstractStore;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.query.FailureReason;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.WindowKeyQuery;
import org.apache.kafka.streams.query.WindowRangeQuery;
import org.apache.kafka.streams.state.HeadersBytesStore;
import org.apache.kafka.streams.state.HeadersBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.TimestampedBytesStore;
import org.apache.kafka.streams.state.WindowStore;
import org.apache.kafka.streams.state.internals.WithRetentionPeriod;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What only window stores do, and what windows cost. */
class WindowStoreTest {
  private static final long NOW = 1_700_000_040_000L;
  private static final Duration DAY = Duration.ofDays(1);
  private static final Duration MINUTE = Duration.ofMinutes(1);

  @TempDir Path directory;
  private FakeContext context;
  private WindowStore<Bytes, byte[]> store;

  private void reopen(Timeline timeline) {
    close();
    context = new FakeContext(directory, Map.of());
    store = Timeline.asWindows(context.open(timeline.create("store", DAY.toMillis())));
  }

  @AfterEach
  void close() {
    if (store != null) {
      store.close();
    }
  }

  private static List<Long> valuesOf(KeyValueIterator<?, byte[]> entries) {
    try (entries) {
      List<Long> values = new ArrayList<>();
      entries.forEachRemaining(entry -> values.add(number(entry.value)));
      return values;
    }
  }

  private static KeyValue<byte[], byte[]> logged(int sequence, byte[] value) {
    return KeyValue.pair(
        ByteBuffer.allocate(20).putLong(1).putLong(NOW).putInt(sequence).array(), value);
  }

  /** A second copy would join twice with every later partner. */
  @Test
  void aFirstRecordThatIsProcessedAgainAfterACrashIsNotDoubled() {
    reopen(Timeline.DUPLICATES);
    context.restore(List.of(logged(1, longBytes(10))));

    store.put(key(1), longBytes(10), NOW);
    store.put(key(1), longBytes(20), NOW);

    assertThat(valuesOf(store.fetch(key(1), NOW, NOW))).containsExactly(10L, 20L);
  }

  @Test
  void replayingItsOwnChangelogDoublesNoDuplicate() {
    reopen(Timeline.DUPLICATES);
    store.put(key(1), longBytes(10), NOW);
    store.put(key(1), longBytes(30), NOW);
    reopen(Timeline.DUPLICATES);

    context.restore(List.of(logged(1, longBytes(10)), logged(2, longBytes(30))));

    assertThat(valuesOf(store.all())).containsExactly(10L, 30L);
  }

  @Test
  void anExactLookupAmongDuplicatesPrefersTheLatestPut() {
    reopen(Timeline.DUPLICATES);
    context.restore(List.of(logged(7, longBytes(70)), logged(8, longBytes(80))));
    assertThat(number(store.fetch(key(1), NOW))).isEqualTo(80);

    store.put(key(1), longBytes(10), NOW);

    assertThat(number(store.fetch(key(1), NOW))).isEqualTo(10);
  }

  @ParameterizedTest
  @EnumSource(names = {"WINDOWS", "CLOSING_WINDOWS"})
  void aNegativeTimeIsFoundByAnExactLookupOnly(Timeline timeline) {
    reopen(timeline);
    store.put(key(1), longBytes(1), -5);
    store.put(key(1), longBytes(2), 5);
    store.put(key(1), longBytes(3), Long.MIN_VALUE);

    assertThat(number(store.fetch(key(1), -5))).isEqualTo(1);
    assertThat(store.fetch(key(1), Long.MIN_VALUE)).isNull();
    assertThat(valuesOf(store.fetch(key(1), Long.MIN_VALUE, Long.MAX_VALUE))).containsExactly(2L);
    assertThat(valuesOf(store.backwardAll())).containsExactly(2L);
  }

  @Test
  void aWindowKeyQueryFindsTheWindowsOfOneKey() {
    reopen(Timeline.WINDOWS);
    for (long n = 0; n < 8; n++) {
      store.put(key(n % 2), longBytes(n), NOW + n);
    }
    WindowKeyQuery<Bytes, byte[]> query =
        WindowKeyQuery.withKeyAndWindowStartRange(
            key(1), Instant.ofEpochMilli(NOW + 3), Instant.ofEpochMilli(NOW + 5));
    QueryConfig config = new QueryConfig(false);

    assertThat(valuesOf(store.query(query, PositionBound.unbounded(), config).getResult()))
        .containsExactly(3L, 5L);
    assertThat(
            store
                .query(WindowRangeQuery.withKey(key(1)), PositionBound.unbounded(), config)
                .getFailureReason())
        .isEqualTo(FailureReason.UNKNOWN_QUERY_TYPE);
  }

  /** With empty values the file holds nothing but keys, which Kafka writes in 20 bytes or more. */
  @ParameterizedTest
  @CsvSource({"WINDOWS, 4.5", "CLOSING_WINDOWS, 7", "DUPLICATES, 7"})
  void keysAndTimesAreStoredAsPackedNumbers(Timeline timeline, double maxBytesPerWindow)
      throws IOException {
    fill(timeline);
    store.close();

    assertThat(Files.size(TaskFiles.dataFile(directory, "store")) / 200_000.0)
        .isLessThan(maxBytesPerWindow);
  }

  @Test
  void windowsThatCloseAreFoundWithoutReadingTheirSegment() {
    fill(Timeline.CLOSING_WINDOWS);
    store.put(key(77), longBytes(1), NOW + 1);
    reopen(Timeline.CLOSING_WINDOWS);

    assertThat(valuesOf(store.fetchAll(NOW + 1, NOW + 2))).containsExactly(1L);
    assertThat(((AbstractStore) store).statistics().cacheMisses()).isLessThan(10);
  }

  private void fill(Timeline timeline) {
    reopen(timeline);
    for (long window = 0; window < 200; window++) {
      for (long key = 0; key < 1000; key++) {
        store.put(key(key), new byte[0], NOW + window * MINUTE.toMillis());
      }
    }
  }

  @Test
  void suppliersMarkTheirFormatAndTellTheirRetention() {
    assertThat(PackTreeStores.windowStore("s", DAY, MINUTE, true).get())
        .isNotInstanceOfAny(TimestampedBytesStore.class, HeadersBytesStore.class);
    assertThat(PackTreeStores.timestampedWindowStore("s", DAY, MINUTE, false).get())
        .isInstanceOf(TimestampedBytesStore.class)
        .isNotInstanceOf(HeadersBytesStore.class);
    assertThat(PackTreeStores.sessionStore("s", DAY).get())
        .isNotInstanceOfAny(TimestampedBytesStore.class, HeadersBytesStore.class);
    for (var supplier :
        List.of(
            PackTreeStores.timestampedWindowStoreWithHeaders("s", DAY, MINUTE, false),
            PackTreeStores.sessionStoreWithHeaders("s", DAY))) {
      assertThat(supplier).isInstanceOf(HeadersBytesStoreSupplier.class);
      assertThat(supplier.get()).isInstanceOf(HeadersBytesStore.class);
      assertThat(WithRetentionPeriod.resolveRetentionPeriod(supplier.get()))
          .isEqualTo(DAY.toMillis());
    }
  }

  @Test
  void suppliersRefuseImpossibleDurations() {
    assertThatThrownBy(() -> PackTreeStores.windowStore("s", MINUTE, DAY, false))
        .hasMessageContaining("Raise its retention period");
    assertThatThrownBy(() -> PackTreeStores.windowStore("s", DAY, MINUTE.negated(), false))
        .hasMessageStartingWith("windowSize must be");
    assertThatThrownBy(() -> PackTreeStores.sessionStore("s", Duration.ofSeconds(Long.MAX_VALUE)))
        .hasMessageStartingWith("retentionPeriod must be");
  }
}
