package io.packtree.streams;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.metrics.Metrics;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.internals.LogContext;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.internals.SessionWindow;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.internals.MockStreamsMetrics;
import org.apache.kafka.streams.processor.internals.ProcessorRecordContext;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers;
import org.apache.kafka.streams.state.DslStoreSuppliers;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.SessionStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.ValueAndTimestamp;
import org.apache.kafka.streams.state.WindowStore;
import org.apache.kafka.streams.state.internals.ThreadCache;
import org.apache.kafka.test.InternalMockProcessorContext;
import org.apache.kafka.test.MockRecordCollector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The same random writes and reads on RocksDB and on PackTree, through Streams' own wrappers. */
class TimelineParityTest {
  private static final long RETENTION_MS = 130_000;
  private static final long TODAY_MS = 1_700_000_000_000L;

  /** Early, because the cache over RocksDB may walk every segment since time zero. */
  private static final long EARLY_MS = 17_000_000;

  private static final List<String> WORDS =
      List.of("", "a", "aa", "ab", "abcdefgh", "abcdefghi", "b", "c");

  /** In Kafka's order these come between the entries of "a", or before them. */
  private static final List<String> LIKE_TIMES =
      List.of("a\0", "a\0\0", "a\0\0\0\0\1", "a\0\0\0\0\2");

  @TempDir Path directory;

  @ParameterizedTest(name = "{0}, cache of {1} bytes")
  @CsvSource({
    "WINDOWS, 0",
    "WINDOWS, 3000",
    "DUPLICATES, 0",
    "CLOSING_WINDOWS, 0",
    "CLOSING_WINDOWS, 9000000",
    "SESSIONS, 0",
    "SESSIONS, 3000",
    "CLOSING_SESSIONS, 0"
  })
  void everyReadGivesWhatRocksDbGives(Timeline timeline, long cacheBytes) {
    List<String> keys = new ArrayList<>(WORDS);
    if (timeline != Timeline.CLOSING_WINDOWS) {
      keys.addAll(LIKE_TIMES);
    }
    try (Subject rocksDb = new Subject(timeline, BuiltInDslStoreSuppliers.ROCKS_DB, cacheBytes);
        Subject packTree = new Subject(timeline, new PackTreeDslStoreSuppliers(), cacheBytes)) {
      long seen = 0;
      for (int step = 0; step < 700; step++) {
        List<String> expected = rocksDb.step(step, keys);
        assertThat(packTree.step(step, keys)).as("step %d", step).isEqualTo(expected);
        seen += expected.size();
      }
      assertThat(seen).isGreaterThan(3000);
      assertThat(packTree.droppedRecords()).isPositive().isEqualTo(rocksDb.droppedRecords());
    }
  }

  /** Duplicates are numbered anew in each run, and null values among them are not numbered. */
  @ParameterizedTest
  @EnumSource(Timeline.class)
  void andSoItDoesAcrossRestarts(Timeline timeline) {
    for (int run = 0; run < 8; run++) {
      try (Subject rocksDb = new Subject(timeline, BuiltInDslStoreSuppliers.ROCKS_DB, 0);
          Subject packTree = new Subject(timeline, new PackTreeDslStoreSuppliers(), 0)) {
        // Each run makes the same calls, with other values and at times that overlap.
        rocksDb.nowMs = packTree.nowMs = EARLY_MS + run / 3 * 90_000L;
        for (int step = 100 * run; step < 100 * run + 60; step++) {
          assertThat(packTree.step(step, WORDS))
              .as("step %d", step)
              .isEqualTo(rocksDb.step(step, WORDS));
        }
      }
    }
  }

  /** A search of the cache by the millisecond would not end. */
  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void theCacheOverATimeOrderedStoreHidesOldValuesAndSearchesAllOfTime() {
    try (Subject subject =
        new Subject(Timeline.CLOSING_WINDOWS, new PackTreeDslStoreSuppliers(), 9_000_000)) {
      WindowStore<String, ValueAndTimestamp<Long>> store = subject.windows();
      List<String> keys = Stream.concat(WORDS.stream(), LIKE_TIMES.stream()).toList();
      for (long version = 1; version <= 2; version++) {
        store.commit(Map.of());
        for (String key : keys) {
          store.put(key, ValueAndTimestamp.make(version, 0), TODAY_MS + 10);
          store.put(key, ValueAndTimestamp.make(version, 0), TODAY_MS);
        }
      }

      try (var all = store.all();
          var one = store.fetch("a", 0, Long.MAX_VALUE);
          var some = store.backwardFetch("ab", "b", 0, Long.MAX_VALUE)) {
        assertThat(all)
            .toIterable()
            .hasSize(2 * keys.size())
            .allMatch(entry -> entry.value.value() == 2);
        assertThat(one)
            .toIterable()
            .extracting(entry -> entry.key)
            .containsExactly(TODAY_MS, TODAY_MS + 10);
        assertThat(some).toIterable().hasSize(8).allMatch(entry -> entry.value.value() == 2);
      }
      assertThat(store.persistent()).isTrue();
    }
  }

  private final class Subject implements AutoCloseable {
    private final Timeline timeline;
    private final boolean cached;
    private final StateStore store;
    private final InternalMockProcessorContext<?, ?> context;
    private final SplittableRandom random = new SplittableRandom(11);
    private final List<String> lines = new ArrayList<>();
    private long nowMs = EARLY_MS;

    Subject(Timeline timeline, DslStoreSuppliers suppliers, long cacheBytes) {
      this.timeline = timeline;
      this.cached = cacheBytes > 0;
      StoreBuilder<?> builder =
          timeline.hasSessions
              ? Stores.sessionStoreBuilder(
                  timeline.sessions(suppliers, "store", RETENTION_MS),
                  Serdes.String(),
                  Serdes.Long())
              : Stores.timestampedWindowStoreBuilder(
                  timeline.windows(suppliers, "store", RETENTION_MS),
                  Serdes.String(),
                  Serdes.Long());
      store = (cached ? builder.withCachingEnabled() : builder).build();
      File task = directory.resolve(suppliers.getClass().getSimpleName()).toFile();
      assertThat(task.isDirectory() || task.mkdir()).isTrue();
      ThreadCache cache =
          new ThreadCache(new LogContext(), cacheBytes, new MockStreamsMetrics(new Metrics()));
      context =
          new InternalMockProcessorContext<>(
              task, Serdes.String(), Serdes.Long(), new MockRecordCollector(), cache);
      context.setRecordContext(new ProcessorRecordContext(0, 0, 0, "input", new RecordHeaders()));
      store.init(context, store);
    }

    @SuppressWarnings("unchecked")
    WindowStore<String, ValueAndTimestamp<Long>> windows() {
      return (WindowStore<String, ValueAndTimestamp<Long>>) store;
    }

    @SuppressWarnings("unchecked")
    SessionStore<String, Long> sessions() {
      return (SessionStore<String, Long>) store;
    }

    /** Mostly recent, and on a grid that often meets the edges of segments and of retention. */
    private long someTime() {
      long ageMs = random.nextLong(random.nextInt(4) == 0 ? 2 * RETENTION_MS : RETENTION_MS / 4);
      return (nowMs - ageMs) / 5000 * 5000 + (random.nextInt(5) == 0 ? random.nextInt(-1, 2) : 0);
    }

    List<String> step(long step, List<String> keys) {
      lines.clear();
      nowMs += 500;
      String key = keys.get(random.nextInt(keys.size()));
      Long value = random.nextInt(6) == 0 ? null : step;
      String first = random.nextInt(4) == 0 ? null : WORDS.get(random.nextInt(1, 4));
      String last = random.nextInt(4) == 0 ? null : WORDS.get(random.nextInt(3, WORDS.size()));
      long fromMs = someTime();
      long toMs = fromMs + 5000L * random.nextInt(20);
      if (timeline.hasSessions) {
        useSessions(key, value, first, last, fromMs, toMs);
      } else {
        useWindows(key, value, first, last, fromMs, toMs);
      }
      if (random.nextInt(60) == 0) {
        store.commit(Map.of());
      }
      return List.copyOf(lines);
    }

    private void useWindows(
        String key, Long value, String first, String last, long fromMs, long toMs) {
      var windows = windows();
      windows.put(key, ValueAndTimestamp.make(value, 7), someTime());
      if (timeline != Timeline.DUPLICATES) {
        lines.add("one " + windows.fetch(key, fromMs));
      }
      switch (random.nextInt(8)) {
        case 0 -> note("key", windows.fetch(key, fromMs, toMs));
        case 1 -> note("key back", windows.backwardFetch(key, fromMs, toMs));
        case 2 -> note("keys", windows.fetch(first, last, fromMs, toMs));
        case 3 -> note("keys back", windows.backwardFetch(first, last, fromMs, toMs));
        case 4 -> note("times", windows.fetchAll(fromMs, toMs));
        case 5 -> note("times back", windows.backwardFetchAll(fromMs, toMs));
        case 6 -> note("all", windows.all());
        default -> note("all back", windows.backwardAll());
      }
    }

    private void useSessions(
        String key, Long value, String first, String last, long fromMs, long toMs) {
      var sessions = sessions();
      long endMs = someTime();
      var session =
          new Windowed<>(key, new SessionWindow(endMs - 5000L * random.nextInt(3), endMs));
      if (value == null) {
        sessions.remove(session);
      } else {
        sessions.put(session, value);
      }
      lines.add("one " + sessions.fetchSession(key, fromMs - 5000, fromMs));
      // Kafka's session cache itself throws on some backward searches, over any store.
      switch (random.nextInt(cached ? 2 : timeline == Timeline.CLOSING_SESSIONS ? 5 : 4)) {
        case 0 -> note("key", sessions.findSessions(key, fromMs, toMs));
        case 1 -> note("keys", sessions.findSessions(first, last, fromMs, toMs));
        case 2 -> note("key back", sessions.backwardFindSessions(key, fromMs, toMs));
        case 3 -> note("keys back", sessions.backwardFindSessions(first, last, fromMs, toMs));
        default -> note("ends", sessions.findSessions(fromMs, toMs));
      }
    }

    private void note(String read, KeyValueIterator<?, ?> entries) {
      try (entries) {
        entries.forEachRemaining(
            entry -> lines.add(read + " " + entry.toString().replace('\0', '0')));
      }
    }

    double droppedRecords() {
      return context.metrics().metrics().entrySet().stream()
          .filter(metric -> metric.getKey().name().equals("dropped-records-total"))
          .mapToDouble(metric -> (Double) metric.getValue().metricValue())
          .sum();
    }

    @Override
    public void close() {
      store.close();
    }
  }
}
