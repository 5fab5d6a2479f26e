package io.packtree.benchmarks.suite;

import static io.packtree.benchmarks.store.Steps.BATCH;
import static io.packtree.benchmarks.store.Steps.expect;

import io.packtree.benchmarks.data.KeyShape;
import io.packtree.benchmarks.data.Uuids;
import io.packtree.benchmarks.measure.Stopwatch;
import io.packtree.benchmarks.store.Steps;
import io.packtree.benchmarks.store.Task;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.internals.SessionWindow;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.SessionStore;
import org.apache.kafka.streams.state.internals.SessionKeySchema;

/** Counts each user's events by session. A step finds the session, removes it and puts it anew. */
public final class SessionSuite implements Steps {
  private static final int USERS = 300_000;
  private static final int EVENTS = 600_000;
  private static final long START_MS = 1_767_225_600_000L;
  private static final long EVENT_SPACING_MS = 10;
  private static final Duration GAP = Duration.ofMinutes(30);
  private static final long GAP_MS = GAP.toMillis();

  private final long spacingMs;
  private final SplittableRandom random = new SplittableRandom(1);

  // Each user's latest session.
  private final long[] startsMs;
  private final long[] endsMs;
  private final int[] counts;

  private final int[] users = new int[BATCH];
  private final Bytes[] keys = new Bytes[BATCH];
  private final long[] timesMs = new long[BATCH];
  private final List<List<KeyValue<Windowed<Bytes>, byte[]>>> found = new ArrayList<>();
  private final Task<SessionStore<Bytes, byte[]>> task;
  private long nowMs = START_MS;

  private SessionSuite(Setup setup) {
    int size = setup.scaled(USERS);
    // Fewer events still span as many gaps.
    this.spacingMs = EVENT_SPACING_MS * setup.effort().sizeDivisor();
    this.startsMs = new long[size];
    this.endsMs = new long[size];
    this.counts = new int[size];
    this.task = new Task<>(() -> setup.peer().sessionStore(GAP), setup.properties());
    for (int slot = 0; slot < BATCH; slot++) {
      found.add(new ArrayList<>());
    }
  }

  public static void fromEmpty(Setup setup) {
    SessionSuite sessions = new SessionSuite(setup);
    try (Task<?> task = sessions.task) {
      setup.fill(task, sessions, setup.scaled(EVENTS));
      int[] active = sessions.activeUsers();
      KeyValue<byte[], byte[]> any = sessions.changelogRecord(active[0]);
      setup.recordSize(List.of(task), (long) active.length * (any.key.length + any.value.length));
    }
  }

  /** Restores the state that {@link #fromEmpty} ends with, and goes on. */
  public static void fromChangelog(Setup setup) {
    SessionSuite sessions = new SessionSuite(setup);
    for (int event = 0; event < setup.scaled(EVENTS); event++) {
      sessions.prepare(0);
      sessions.remember(0);
    }
    int[] active = sessions.activeUsers();
    try (Task<?> task = sessions.task) {
      setup.restore(
          task.restore(active.length, at -> sessions.changelogRecord(active[at])), active.length);
      setup.firstSteps(task.work(sessions));
    }
  }

  private int[] activeUsers() {
    return IntStream.range(0, counts.length).filter(user -> isActive(user, nowMs + 1)).toArray();
  }

  private boolean isActive(int user, long timeMs) {
    return endsMs[user] >= timeMs - GAP_MS;
  }

  private KeyValue<byte[], byte[]> changelogRecord(int user) {
    Bytes key = Bytes.wrap(Uuids.of(user));
    return KeyValue.pair(
        SessionKeySchema.toBinary(key, startsMs[user], endsMs[user]).get(),
        KeyShape.longBytes(counts[user]));
  }

  @Override
  public void prepare(int slot) {
    nowMs += spacingMs;
    timesMs[slot] = nowMs;
    users[slot] = random.nextInt(counts.length);
    keys[slot] = Bytes.wrap(Uuids.of(users[slot]));
  }

  @Override
  public void run(int slot, Stopwatch watch) {
    SessionStore<Bytes, byte[]> store = task.store();
    long timeMs = timesMs[slot];
    try (KeyValueIterator<Windowed<Bytes>, byte[]> sessions =
        store.findSessions(keys[slot], timeMs - GAP_MS, timeMs + GAP_MS)) {
      while (sessions.hasNext()) {
        found.get(slot).add(sessions.next());
      }
    }
    watch.lap();
    long startMs = timeMs;
    long count = 1;
    for (KeyValue<Windowed<Bytes>, byte[]> session : found.get(slot)) {
      startMs = Math.min(startMs, session.key.window().start());
      count += ByteBuffer.wrap(session.value).getLong();
      store.remove(session.key);
      watch.lap();
    }
    store.put(
        new Windowed<>(keys[slot], new SessionWindow(startMs, timeMs)), KeyShape.longBytes(count));
    watch.lap();
  }

  @Override
  public void check(int slot) {
    int user = users[slot];
    List<KeyValue<Windowed<Bytes>, byte[]>> sessions = found.get(slot);
    if (isActive(user, timesMs[slot])) {
      Windowed<Bytes> latest =
          new Windowed<>(keys[slot], new SessionWindow(startsMs[user], endsMs[user]));
      expect(
          sessions.size() == 1
              && sessions.get(0).key.equals(latest)
              && Arrays.equals(sessions.get(0).value, KeyShape.longBytes(counts[user])),
          "a user's session");
    } else {
      expect(sessions.isEmpty(), "a session that has ended");
    }
    sessions.clear();
    remember(slot);
  }

  private void remember(int slot) {
    int user = users[slot];
    if (!isActive(user, timesMs[slot])) {
      startsMs[user] = timesMs[slot];
      counts[user] = 0;
    }
    endsMs[user] = timesMs[slot];
    counts[user]++;
  }
}
