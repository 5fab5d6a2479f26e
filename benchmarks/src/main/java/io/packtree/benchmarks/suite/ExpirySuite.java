package io.packtree.benchmarks.suite;

import static io.packtree.benchmarks.store.Steps.expect;

import io.packtree.benchmarks.data.Uuids;
import io.packtree.benchmarks.measure.Limit;
import io.packtree.benchmarks.measure.Phase;
import io.packtree.benchmarks.measure.Stopwatch;
import io.packtree.benchmarks.measure.Usage;
import io.packtree.benchmarks.store.Peer;
import io.packtree.benchmarks.store.Steps;
import io.packtree.benchmarks.store.Task;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * Remembers ids for a time to live, for 100 times as long. Each millisecond brings a new id, and
 * one step in 50 also looks up an earlier one, which has expired half of the time. A store that
 * does not expire entries gets a punctuator, which scans it as often as PackTree sweeps.
 */
public final class ExpirySuite implements Steps {
  private static final int LIFETIME_MS = 250_000;
  private static final int LIFETIMES = 100;
  private static final int LIFETIMES_A_ROW = 20;
  private static final int PUNCTUATIONS_A_LIFETIME = 2;
  private static final int STEPS_PER_DUPLICATE = 50;
  private static final long START_MS = 1_700_000_000_000L;

  private final Task<KeyValueStore<Bytes, byte[]>> task;
  private final boolean needsPunctuator;
  private final int lifetimeMs;
  private final SplittableRandom random = new SplittableRandom(1);
  private final int[] ids = new int[BATCH];
  private final int[] earlierIds = new int[BATCH];
  private final Bytes[] keys = new Bytes[BATCH];
  private final Bytes[] earlierKeys = new Bytes[BATCH];
  private final byte[][] values = new byte[BATCH][];
  private final byte[][] returned = new byte[BATCH][];
  private final byte[][] returnedEarlier = new byte[BATCH][];
  private int seen;

  private ExpirySuite(Task<KeyValueStore<Bytes, byte[]>> task, Peer peer, int lifetimeMs) {
    this.task = task;
    this.needsPunctuator = peer != Peer.PACKTREE;
    this.lifetimeMs = lifetimeMs;
  }

  public static void run(Setup setup) {
    int lifetimeMs = Math.max(PUNCTUATIONS_A_LIFETIME, setup.scaled(LIFETIME_MS));
    Peer peer = setup.peer();
    try (var task =
        new Task<>(() -> peer.expiringStore(Duration.ofMillis(lifetimeMs)), setup.properties())) {
      ExpirySuite steps = new ExpirySuite(task, peer, lifetimeMs);
      double totalNs = 0;
      for (int done = 0; done < LIFETIMES; done += LIFETIMES_A_ROW) {
        String row = "lifetimes %d to %d".formatted(done + 1, done + LIFETIMES_A_ROW);
        totalNs +=
            Phase.beginInBulk(setup.out(), row + ": step")
                .run(task.work(steps), Limit.ofSteps((long) LIFETIMES_A_ROW * lifetimeMs))
                .end();
        setup.out().record(row + ": peak size", "MB", task.takePeakBytesOnDisk() / 1e6);
        setup.out().record(row + ": heap at the end", "MiB", Usage.liveHeapBytes() / 0x1p20);
      }
      setup.out().record("step", "ns", totalNs * LIFETIMES_A_ROW / LIFETIMES);
    }
  }

  /** As a table stores it: the timestamp, and a count. */
  private static byte[] valueOf(int id) {
    return ByteBuffer.allocate(2 * Long.BYTES).putLong(START_MS + id).putLong(1).array();
  }

  @Override
  public void prepare(int slot) {
    int id = seen++;
    ids[slot] = id;
    keys[slot] = Bytes.wrap(Uuids.of(id));
    values[slot] = valueOf(id);
    boolean looksBack = random.nextInt(STEPS_PER_DUPLICATE) == 0;
    earlierIds[slot] = looksBack ? id - random.nextInt(2 * lifetimeMs) : -1;
    if (earlierIds[slot] >= 0) {
      earlierKeys[slot] = Bytes.wrap(Uuids.of(earlierIds[slot]));
    }
  }

  @Override
  public void run(int slot, Stopwatch watch) {
    KeyValueStore<Bytes, byte[]> store = task.store();
    task.setStreamTime(START_MS + ids[slot]);
    returned[slot] = store.get(keys[slot]);
    store.put(keys[slot], values[slot]);
    if (earlierIds[slot] >= 0) {
      returnedEarlier[slot] = store.get(earlierKeys[slot]);
    }
    if (needsPunctuator && ids[slot] % (lifetimeMs / PUNCTUATIONS_A_LIFETIME) == 0) {
      deleteUpTo(START_MS + ids[slot] - lifetimeMs);
    }
  }

  private void deleteUpTo(long lastMs) {
    try (KeyValueIterator<Bytes, byte[]> entries = task.store().all()) {
      while (entries.hasNext()) {
        KeyValue<Bytes, byte[]> entry = entries.next();
        if (ByteBuffer.wrap(entry.value).getLong() <= lastMs) {
          // A delete would read the entry again.
          task.store().put(entry.key, null);
        }
      }
    }
  }

  @Override
  public void check(int slot) {
    expect(returned[slot] == null, "get of a new id");
    if (earlierIds[slot] >= 0) {
      int ageMs = ids[slot] - earlierIds[slot];
      int lateMs = needsPunctuator ? lifetimeMs / PUNCTUATIONS_A_LIFETIME + 1 : 0;
      expect(
          returnedEarlier[slot] == null
              ? ageMs >= lifetimeMs
              : ageMs < lifetimeMs + lateMs
                  && Arrays.equals(returnedEarlier[slot], valueOf(earlierIds[slot])),
          "get of an earlier id");
    }
  }
}
