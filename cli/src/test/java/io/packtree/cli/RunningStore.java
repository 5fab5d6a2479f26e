package io.packtree.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.internal.engine.database.Database;
import io.packtree.internal.engine.database.Maintenance;
import io.packtree.internal.engine.policy.Activity;
import io.packtree.internal.kafka.store.AbstractStore;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;

/** An open store that writes a checkpoint at each commit, and knows what each one held. */
final class RunningStore implements AutoCloseable {
  private static final long COMMIT_KEY = 0;

  private final KeyValueStore<Bytes, byte[]> store;
  private final int keys;
  private final int valueBytes;
  private final Random random = new Random(1);

  /** For each commit, the one that had last written each key. */
  private final List<int[]> commits = new CopyOnWriteArrayList<>();

  RunningStore(Path state, int keys, int valueBytes) {
    // Otherwise it would commit by itself, in the middle of a range.
    this.store =
        CommandTestBase.start("s", state, Map.of("packtree.checkpoint.interval.ms", "86400000"));
    this.keys = keys;
    this.valueBytes = valueBytes;
    commit(0, keys);
  }

  /** Overwrites a range of keys. */
  void commit(int from, int to) {
    int commit = commits.size();
    int[] writers = commit == 0 ? new int[keys] : commits.get(commit - 1).clone();
    for (int key = from; key < to; key++) {
      writers[key] = commit;
      store.put(CommandTestBase.number(key + 1L), value(key, commit));
    }
    commits.add(writers);
    store.put(CommandTestBase.number(COMMIT_KEY), CommandTestBase.number(commit).get());
    store.commit(Map.of());
  }

  void commitSome(int count) {
    int from = random.nextInt(keys - count);
    commit(from, from + count);
    merge();
  }

  /** The first time frees the pages of the present checkpoint, and the second reuses them. */
  void rewriteTwice() {
    for (int round = 0; round < 2; round++) {
      commit(0, keys);
      merge();
    }
  }

  /** Until they are merged, overwrites free no page. */
  private void merge() {
    Database database = ((AbstractStore) store).opened().database();
    Maintenance maintenance = database.maintenance();
    for (maintenance.review(Activity.QUIET); maintenance.flush() || maintenance.merge(); ) {}
    database.checkpoint();
  }

  private byte[] value(int key, int commit) {
    byte[] value = new byte[valueBytes];
    new SplittableRandom((long) commit << 32 | key).nextBytes(value);
    return value;
  }

  /** Returns the number of the commit that another store is equal to. */
  int assertIsOneCommit(KeyValueStore<Bytes, byte[]> other) {
    try (KeyValueIterator<Bytes, byte[]> all = other.all()) {
      int commit = (int) ByteBuffer.wrap(all.next().value).getLong();
      for (int key = 0; key < keys; key++) {
        KeyValue<Bytes, byte[]> entry = all.next();
        assertThat(entry.key).isEqualTo(CommandTestBase.number(key + 1L));
        assertThat(entry.value).isEqualTo(value(key, commits.get(commit)[key]));
      }
      assertThat(all.hasNext()).isFalse();
      return commit;
    } finally {
      other.close();
    }
  }

  @Override
  public void close() {
    store.close();
  }
}
