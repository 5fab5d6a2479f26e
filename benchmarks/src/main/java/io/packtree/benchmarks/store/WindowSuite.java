package io.packtree.benchmarks.store;

import static io.packtree.benchmarks.store.Driver.check;

import io.packtree.benchmarks.data.KeyShape;
import io.packtree.benchmarks.result.Recorder;
import io.packtree.streams.PackTreeStores;
import io.packtree.testdata.ClusterData;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.WindowStore;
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

  private final Peer peer;
  private final Bytes[] keys;

  /** Each event's index into {@link #keys}. */
  private final int[] events;

  private WindowSuite(Peer peer, int eventCount) {
    this.peer = peer;
    this.keys =
        Arrays.stream(ClusterData.keys(eventCount / EVENTS_PER_KEY, 1))
            .mapToObj(id -> Bytes.wrap(KeyShape.longBytes(id)))
            .toArray(Bytes[]::new);
    this.events =
        new SplittableRandom(1)
            .ints(eventCount - eventCount % Task.BATCH, 0, keys.length)
            .toArray();
  }

  /** Compares PackTree or RocksDB. */
  public static void run(Peer peer, Effort effort, Recorder out) {
    new WindowSuite(peer, EVENTS / effort.warmUp().sizeDivisor()).run(Recorder.NONE);
    new WindowSuite(peer, EVENTS / effort.sizeDivisor()).run(out);
  }

  private void run(Recorder out) {
    count(out);
    join(out);
  }

  private static long timeOf(int event) {
    return START_MS + EVENT_SPACING_MS * event;
  }

  private static long windowOf(int event) {
    return timeOf(event) - timeOf(event) % COUNT_WINDOW.toMillis();
  }

  private void count(Recorder out) {
    var supplier =
        peer == Peer.PACKTREE
            ? PackTreeStores.timestampedWindowStore(
                Peer.STORE, COUNT_RETENTION, COUNT_WINDOW, false)
            : Stores.persistentTimestampedWindowStore(
                Peer.STORE, COUNT_RETENTION, COUNT_WINDOW, false);
    int[] expected = earlierEventsOfSameKey(this::isInSameWindow);
    try (Task<WindowStore<Bytes, byte[]>> task = new Task<>(supplier::get, peer.properties())) {
      process(
          task,
          (store, event) -> {
            byte[] old = store.fetch(keys[events[event]], windowOf(event));
            long count = old == null ? 0 : ByteBuffer.wrap(old).getLong(Long.BYTES);
            check(count == expected[event], "windowed count");
            store.put(
                keys[events[event]],
                ByteBuffer.allocate(16).putLong(timeOf(event)).putLong(count + 1).array(),
                windowOf(event));
          });
      out.record("windowed count: fetch + put", "ns", task.takeNsPer(events.length));
      long windows = Arrays.stream(expected).filter(earlier -> earlier == 0).count();
      out.record("windowed count: size", "bytes a window", task.bytesOnDisk() / (double) windows);
    }
  }

  private boolean isInSameWindow(int earlier, int event) {
    return windowOf(earlier) == windowOf(event);
  }

  /** A join fetches from one store and puts into another; one store does the same work for both. */
  private void join(Recorder out) {
    Duration span = JOIN_REACH.multipliedBy(2);
    var supplier =
        peer == Peer.PACKTREE
            ? PackTreeStores.windowStore(Peer.STORE, span, span, true)
            : Stores.persistentWindowStore(Peer.STORE, span, span, true);
    long reachMs = JOIN_REACH.toMillis();
    int[] expected =
        earlierEventsOfSameKey((earlier, event) -> timeOf(event) - timeOf(earlier) <= reachMs);
    try (Task<WindowStore<Bytes, byte[]>> task = new Task<>(supplier::get, peer.properties())) {
      process(
          task,
          (store, event) -> {
            int matches = 0;
            try (WindowStoreIterator<byte[]> found =
                store.fetch(
                    keys[events[event]], timeOf(event) - reachMs, timeOf(event) + reachMs)) {
              for (; found.hasNext(); matches++) {
                check(
                    ByteBuffer.wrap(found.next().value).getLong() == events[event], "joined value");
              }
            }
            check(matches == expected[event], "join");
            store.put(keys[events[event]], KeyShape.longBytes(events[event]), timeOf(event));
          });
      out.record("stream join: range fetch + put", "ns", task.takeNsPer(events.length));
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
    void process(WindowStore<Bytes, byte[]> store, int event);
  }

  private void process(Task<WindowStore<Bytes, byte[]>> task, Processor processor) {
    for (int from = 0; from < events.length; from += Task.BATCH) {
      int first = from;
      task.time(
          () -> {
            for (int event = first; event < first + Task.BATCH; event++) {
              processor.process(task.store(), event);
            }
          });
    }
    task.persist();
  }
}
