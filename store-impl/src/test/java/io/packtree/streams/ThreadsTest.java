package io.packtree.streams;

import static org.apache.kafka.common.IsolationLevel.READ_COMMITTED;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.internal.engine.database.Fixtures;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** One writer takes every key from version to version, while others read, evict and interrupt. */
@Timeout(value = 600, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ThreadsTest extends StoreTestBase {
  private static final int KEYS = 1000;

  /** The keys of a version are written in the order of their multiples of this. */
  private static final int STRIDE = 383;

  private final Map<String, Object> properties = new HashMap<>(CommitTest.TRANSACTIONAL);
  private volatile long finishedVersion;
  private volatile long begunVersion;
  private volatile boolean done;

  ThreadsTest() {
    properties.put("packtree.cache.bytes", 96 << 10);
    properties.put("packtree.checkpoint.interval.ms", 5);
  }

  private static byte[] value(long version, long key) {
    return Arrays.copyOf(Fixtures.longBytes(version * KEYS + key), 60 + (int) (version % 3) * 40);
  }

  private static long versionOf(long key, byte[] value) {
    long version = number(value) / KEYS;
    assertThat(value).isEqualTo(value(version, key));
    return version;
  }

  private void write(long version, boolean byRestore) {
    begunVersion = version;
    List<KeyValue<byte[], byte[]>> batch = new ArrayList<>();
    for (long i = 0; i < KEYS; i++) {
      long key = i * STRIDE % KEYS;
      if (!byRestore) {
        store.put(key(key), value(version, key));
        continue;
      }
      batch.add(KeyValue.pair(key(key).get(), value(version, key)));
      if (batch.size() == 100) {
        context.restore(batch);
        batch.clear();
      }
    }
    store.commit(Map.of(CHANGELOG, version));
    finishedVersion = version;
  }

  private void get(SplittableRandom random) {
    long key = random.nextLong(KEYS);
    long oldest = finishedVersion;
    assertThat(versionOf(key, store.get(key(key)))).isBetween(oldest, begunVersion);
    assertThat(store.approximateNumEntries()).isEqualTo(KEYS);
  }

  /** A scan shows one moment: the keys written first have the new version, the rest the old. */
  private void scan(SplittableRandom random) {
    boolean committedOnly = random.nextBoolean();
    var reader = committedOnly ? store.readOnly(READ_COMMITTED) : store;
    long oldest = finishedVersion;
    long[] versions = new long[KEYS];
    try (var entries = random.nextBoolean() ? reader.all() : reader.reverseAll()) {
      entries.forEachRemaining(
          entry -> {
            long key = number(entry.key.get());
            versions[(int) key] = versionOf(key, entry.value);
          });
    }
    long[] inWriteOrder =
        LongStream.range(0, KEYS).map(i -> -versions[(int) (i * STRIDE % KEYS)]).toArray();
    long newest = -inWriteOrder[0];
    assertThat(inWriteOrder).isSorted();
    assertThat(newest).isBetween(oldest, begunVersion);
    boolean mayBePartial = !committedOnly || isRestored(newest);
    assertThat(-inWriteOrder[KEYS - 1]).isBetween(mayBePartial ? newest - 1 : newest, newest);
  }

  private static boolean isRestored(long version) {
    return version % 4 == 2;
  }

  private long repeat(Consumer<SplittableRandom> read, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    long own = 0;
    while (!done || own == 0) {
      boolean interrupted = random.nextBoolean();
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
      try {
        read.accept(random);
        own++;
      } catch (InvalidStateStoreException e) {
        assertThat(e).hasMessageContaining("is closed");
      }
      assertThat(Thread.interrupted()).isEqualTo(interrupted);
    }
    return own;
  }

  private void run(int versions) throws Exception {
    reopen(properties);
    write(1, false);
    var neighbour =
        new FakeContext(directory, properties).open(PackTreeStores.keyValueStore("other").get());
    List<Consumer<SplittableRandom>> work =
        List.of(
            this::get,
            this::scan,
            this::scan,
            random -> neighbour.put(key(random.nextLong(KEYS)), new byte[200]));
    ExecutorService threads = Executors.newCachedThreadPool();
    List<Future<Long>> results = new ArrayList<>();
    try {
      for (Consumer<SplittableRandom> read : work) {
        long seed = results.size();
        results.add(threads.submit(() -> repeat(read, seed)));
      }
      for (long version = 2; version <= versions; version++) {
        write(version, isRestored(version));
        if (version % 5 == 0) {
          reopen(properties);
        }
      }
    } finally {
      done = true;
      threads.shutdown();
    }
    try {
      for (Future<Long> result : results) {
        assertThat(result.get()).isPositive();
      }
    } finally {
      neighbour.close();
    }
  }

  @Test
  void readersSeeWholeMomentsDuringWritesRestoresCheckpointsAndCloses() throws Exception {
    run(30);
  }

  @Tag("long")
  @Test
  void soTheyDoForMuchLonger() throws Exception {
    run(1000);
  }

  @Test
  void aStoreIsCreatedWrittenClosedAndReadByAnInterruptedThread() {
    store.close();
    directory = directory.resolve("new");
    Thread.currentThread().interrupt();
    try {
      reopen(properties);
      write(1, false);
      store.commit(Map.of());
      reopen(properties);
      scan(new SplittableRandom(1));
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
  }
}
