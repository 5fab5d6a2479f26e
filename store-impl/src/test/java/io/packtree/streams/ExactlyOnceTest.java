package io.packtree.streams;

import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static io.packtree.streams.StoreTestBase.CHANGELOG;
import static org.apache.kafka.common.IsolationLevel.READ_COMMITTED;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.internal.kafka.store.AbstractStore;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.streams.processor.StateStore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Transactions that are much larger than the cache, so that uncommitted pages reach the file. */
@ParameterizedClass
@EnumSource(StoreKind.class)
class ExactlyOnceTest {
  private static final int KEYS = 3000;
  private static final int CACHE_BYTES = 64 << 10;

  private final StoreKind kind;
  private final StateStore store;
  private FakeContext context;
  @TempDir Path directory;

  ExactlyOnceTest(StoreKind kind) {
    this.kind = kind;
    this.store = kind.create("store");
  }

  @AfterEach
  void close() {
    store.close();
  }

  private void reopen(Path task, Map<String, ?> guarantee) {
    store.close();
    Map<String, Object> properties = new HashMap<>(guarantee);
    properties.put("packtree.cache.bytes", CACHE_BYTES);
    properties.put("packtree.checkpoint.interval.ms", 20);
    context = new FakeContext(task, properties);
    context.open(store);
  }

  /** Overwrites some keys, adds some and deletes the others. Returns the new contents. */
  private Map<Long, Long> write(long version) {
    Map<Long, Long> contents = new HashMap<>();
    for (long key = 0; key < KEYS; key++) {
      boolean deleted = key % 3 == version % 3;
      kind.put(store, key, deleted ? null : Arrays.copyOf(longBytes(version), 100));
      if (!deleted) {
        contents.put(key, version);
      }
    }
    return contents;
  }

  private long bytesWritten() {
    return ((AbstractStore) store).statistics().bytesWritten();
  }

  @Test
  void uncommittedWritesSurviveNeitherACloseNorAKill() throws IOException {
    for (var guarantee : List.of(CommitTest.EXACTLY_ONCE, CommitTest.TRANSACTIONAL)) {
      Path task = directory.resolve("task" + guarantee.size());
      reopen(task, guarantee);
      Map<Long, Long> committed = write(1);
      TaskFiles.commitAndAwaitCheckpoint(store, () -> store.commit(Map.of(CHANGELOG, 7L)));
      long writtenBefore = bytesWritten();

      assertThat(write(2)).isEqualTo(kind.contents(store));
      assertThat(bytesWritten() - writtenBefore).isGreaterThan(CACHE_BYTES);
      Path killed = TaskFiles.copy(task, directory.resolve("killed" + guarantee.size()));

      for (Path survivor : List.of(task, killed)) {
        reopen(survivor, guarantee);
        assertThat(kind.contents(store)).isEqualTo(committed);
        assertThat(store.committedOffset(CHANGELOG)).isEqualTo(7);
      }
    }
  }

  @Test
  void readCommittedFollowsTheCommits() {
    reopen(directory, CommitTest.TRANSACTIONAL);
    Map<Long, Long> committed = Map.of();

    for (long version = 1; version <= 3; version++) {
      Map<Long, Long> written = write(version);
      assertThat(kind.contents(store, READ_COMMITTED)).isEqualTo(committed);
      assertThat(store.approximateNumUncommittedBytes()).isPositive();

      store.commit(Map.of(CHANGELOG, version));
      assertThat(kind.contents(store, READ_COMMITTED)).isEqualTo(written);
      assertThat(store.approximateNumUncommittedBytes()).isZero();
      committed = written;
    }
  }

  /** A global store gets no commit between its restore and its first put. */
  @Test
  void whatWasRestoredStaysVisibleToReadCommittedAfterAPut() {
    reopen(directory, CommitTest.TRANSACTIONAL);
    context.restore(List.of(kind.changelogRecord(1, longBytes(11))));

    Map<Long, Long> written = write(1);
    assertThat(kind.contents(store, READ_COMMITTED)).isEqualTo(Map.of(1L, 11L));

    store.commit(Map.of(CHANGELOG, 1L));
    write(2);
    assertThat(kind.contents(store, READ_COMMITTED)).isEqualTo(written);
  }
}
