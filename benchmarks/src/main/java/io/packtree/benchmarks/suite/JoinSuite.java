package io.packtree.benchmarks.suite;

import static io.packtree.benchmarks.store.Steps.BATCH;
import static io.packtree.benchmarks.store.Steps.expect;

import io.packtree.benchmarks.data.Records;
import io.packtree.benchmarks.data.Uuids;
import io.packtree.benchmarks.measure.Stopwatch;
import io.packtree.benchmarks.store.Steps;
import io.packtree.benchmarks.store.Task;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.WindowStore;
import org.apache.kafka.streams.state.WindowStoreIterator;
import org.apache.kafka.streams.state.internals.WindowKeySchema;

/**
 * A stream join of records under UUIDs. A step fetches a partner from the last five minutes, which
 * is absent half the time, and puts the new event.
 */
public final class JoinSuite implements Steps {
  private static final int EVENTS = 1_200_000;
  private static final long START_MS = 1_767_225_600_000L;
  private static final long REACH_MS = Duration.ofMinutes(5).toMillis();
  private static final Duration WINDOW = Duration.ofMillis(2 * REACH_MS);
  private static final int NO_PARTNER = -1;

  private final Task<WindowStore<Bytes, byte[]>> task;
  private final Records records;
  private final long spacingMs;
  private final SplittableRandom random = new SplittableRandom(1);
  private final int[] events = new int[BATCH];
  private final int[] partners = new int[BATCH];
  private final Bytes[] keys = new Bytes[BATCH];
  private final Bytes[] partnerKeys = new Bytes[BATCH];
  private final byte[][] values = new byte[BATCH][];
  private final int[] matches = new int[BATCH];
  private final long[] matchTimes = new long[BATCH];
  private final byte[][] matchValues = new byte[BATCH][];
  private int nextEvent;

  private JoinSuite(Setup setup, Records records, int firstEvent) {
    this.task = new Task<>(() -> setup.peer().joinStore(WINDOW), setup.properties());
    this.records = records;
    // Fewer events still span as many windows.
    this.spacingMs = setup.effort().sizeDivisor();
    this.nextEvent = firstEvent;
  }

  public static void fromEmpty(Setup setup, Records records) {
    int events = setup.scaled(EVENTS);
    JoinSuite join = new JoinSuite(setup, records, 0);
    try (Task<?> task = join.task) {
      setup.fill(task, join, events);
      IntStream retained = IntStream.range(events - join.retainedEvents(), events);
      setup.recordSize(List.of(task), retained.mapToLong(join::bytes).sum());
    }
  }

  /** Restores the state that {@link #fromEmpty} ends with, and goes on. */
  public static void fromChangelog(Setup setup, Records records) {
    int events = setup.scaled(EVENTS);
    JoinSuite join = new JoinSuite(setup, records, events);
    int retained = join.retainedEvents();
    try (Task<?> task = join.task) {
      setup.restore(
          task.restore(retained, at -> join.changelogRecord(events - retained + at)), retained);
      setup.firstSteps(task.work(join));
    }
  }

  private int retainedEvents() {
    return (int) (WINDOW.toMillis() / spacingMs);
  }

  private long timeOf(int event) {
    return START_MS + spacingMs * event;
  }

  private long bytes(int event) {
    return Uuids.BYTES + Long.BYTES + (long) records.valueLength(event % records.size());
  }

  private KeyValue<byte[], byte[]> changelogRecord(int event) {
    Bytes key = WindowKeySchema.toStoreKeyBinary(Bytes.wrap(Uuids.of(event)), timeOf(event), event);
    return KeyValue.pair(key.get(), records.value(event % records.size(), 0));
  }

  @Override
  public void prepare(int slot) {
    int event = nextEvent++;
    int partner = event - 1 - random.nextInt((int) (REACH_MS / spacingMs));
    boolean present = partner >= 0 && random.nextBoolean();
    events[slot] = event;
    partners[slot] = present ? partner : NO_PARTNER;
    partnerKeys[slot] = Bytes.wrap(Uuids.of(present ? partner : (1L << Integer.SIZE) + event));
    keys[slot] = Bytes.wrap(Uuids.of(event));
    values[slot] = records.value(event % records.size(), 0);
    matches[slot] = 0;
  }

  @Override
  public void run(int slot, Stopwatch watch) {
    long time = timeOf(events[slot]);
    try (WindowStoreIterator<byte[]> found =
        task.store().fetch(partnerKeys[slot], time - REACH_MS, time + REACH_MS)) {
      for (; found.hasNext(); matches[slot]++) {
        KeyValue<Long, byte[]> match = found.next();
        matchTimes[slot] = match.key;
        matchValues[slot] = match.value;
      }
    }
    watch.lap();
    task.store().put(keys[slot], values[slot], time);
    watch.lap();
  }

  @Override
  public void check(int slot) {
    int partner = partners[slot];
    expect(
        partner == NO_PARTNER
            ? matches[slot] == 0
            : matches[slot] == 1
                && matchTimes[slot] == timeOf(partner)
                && records.isValue(partner % records.size(), matchValues[slot], 0),
        "a join's partner");
  }
}
