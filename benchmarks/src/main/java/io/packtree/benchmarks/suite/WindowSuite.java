package io.packtree.benchmarks.suite;

import static io.packtree.benchmarks.store.Steps.BATCH;
import static io.packtree.benchmarks.store.Steps.expect;

import io.packtree.benchmarks.data.KeyShape;
import io.packtree.benchmarks.measure.Limit;
import io.packtree.benchmarks.measure.Phase;
import io.packtree.benchmarks.measure.Stopwatch;
import io.packtree.benchmarks.store.Peer;
import io.packtree.benchmarks.store.Steps;
import io.packtree.benchmarks.store.Task;
import io.packtree.testdata.ClusterData;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.WindowStoreIterator;

/** The store calls of a windowed count and of a stream join, for events with random Long keys. */
public final class WindowSuite {
  private static final int EVENTS = 1_500_000;
  private static final int EVENTS_PER_KEY = 15;
  private static final long START_MS = 1_767_225_600_000L;
  private static final long EVENT_SPACING_MS = 2;
  private static final Duration COUNT_WINDOW = Duration.ofMinutes(5);
  private static final Duration COUNT_RETENTION = Duration.ofDays(1);
  private static final Duration JOIN_REACH = Duration.ofMinutes(5);

  private final Setup setup;
  private final Bytes[] keys;

  /** Each event's index into {@link #keys}. */
  private final int[] events;

  public WindowSuite(Setup setup) {
    int eventCount = setup.scaled(EVENTS);
    this.setup = setup;
    this.keys =
        Arrays.stream(ClusterData.keys(eventCount / EVENTS_PER_KEY, 1))
            .mapToObj(id -> Bytes.wrap(KeyShape.longBytes(id)))
            .toArray(Bytes[]::new);
    this.events = new SplittableRandom(1).ints(eventCount, 0, keys.length).toArray();
  }

  private static long timeOf(int event) {
    return START_MS + EVENT_SPACING_MS * event;
  }

  private static long windowOf(int event) {
    return timeOf(event) - timeOf(event) % COUNT_WINDOW.toMillis();
  }

  public void count() {
    int[] expected = earlierEventsOfSameKey(this::isInSameWindow);
    Peer peer = setup.peer();
    try (var task =
        new Task<>(() -> peer.windowStore(COUNT_RETENTION, COUNT_WINDOW), setup.properties())) {
      process(
          "windowed count: fetch + put",
          task,
          (key, event, watch) -> {
            byte[] old = task.store().fetch(key, windowOf(event));
            watch.lap();
            long count = old == null ? 0 : ByteBuffer.wrap(old).getLong(Long.BYTES);
            expect(count == expected[event], "windowed count");
            byte[] value =
                ByteBuffer.allocate(16).putLong(timeOf(event)).putLong(count + 1).array();
            task.store().put(key, value, windowOf(event));
            watch.lap();
          });
      long windows = Arrays.stream(expected).filter(earlier -> earlier == 0).count();
      setup
          .out()
          .record("windowed count: size", "bytes a window", task.bytesOnDisk() / (double) windows);
    }
  }

  private boolean isInSameWindow(int earlier, int event) {
    return windowOf(earlier) == windowOf(event);
  }

  /** A join fetches from one store and puts into another; one store does the same work for both. */
  public void join() {
    long reachMs = JOIN_REACH.toMillis();
    int[] expected =
        earlierEventsOfSameKey((earlier, event) -> timeOf(event) - timeOf(earlier) <= reachMs);
    Duration span = JOIN_REACH.multipliedBy(2);
    try (var task = new Task<>(() -> setup.peer().joinStore(span), setup.properties())) {
      process(
          "stream join: range fetch + put",
          task,
          (key, event, watch) -> {
            int matches = 0;
            try (WindowStoreIterator<byte[]> found =
                task.store().fetch(key, timeOf(event) - reachMs, timeOf(event) + reachMs)) {
              for (; found.hasNext(); matches++) {
                expect(
                    ByteBuffer.wrap(found.next().value).getLong() == events[event], "joined value");
              }
            }
            watch.lap();
            expect(matches == expected[event], "join");
            task.store().put(key, KeyShape.longBytes(events[event]), timeOf(event));
            watch.lap();
          });
    }
  }

  private interface Relation {
    boolean holds(int earlier, int event);
  }

  /** For each event, how many of the same key's latest events are related to it. */
  private int[] earlierEventsOfSameKey(Relation relation) {
    int[] latest = new int[keys.length];
    Arrays.fill(latest, -1);
    int[] previous = new int[events.length];
    int[] counts = new int[events.length];
    for (int event = 0; event < events.length; event++) {
      previous[event] = latest[events[event]];
      latest[events[event]] = event;
      for (int at = previous[event]; at >= 0 && relation.holds(at, event); at = previous[at]) {
        counts[event]++;
      }
    }
    return counts;
  }

  private interface Processor {
    void process(Bytes key, int event, Stopwatch watch);
  }

  /** Timed until the data is on disk. */
  private void process(String row, Task<?> task, Processor processor) {
    Steps steps =
        new Steps() {
          private final Bytes[] batchKeys = new Bytes[BATCH];
          private int prepared;
          private int processed;

          @Override
          public void prepare(int slot) {
            batchKeys[slot] = new Bytes(keys[events[prepared++]].get().clone());
          }

          @Override
          public void run(int slot, Stopwatch watch) {
            processor.process(batchKeys[slot], processed++, watch);
          }

          @Override
          public void check(int slot) {
            // A processor compares numbers, which is too cheap to put off.
          }
        };
    Phase.begin(setup.out(), row)
        .run(task.work(steps), Limit.ofSteps(events.length))
        .then(task::persistTimed)
        .end();
  }
}
