package io.packtree.benchmarks.suite;

import static io.packtree.benchmarks.store.Steps.BATCH;
import static io.packtree.benchmarks.store.Steps.expect;

import io.packtree.benchmarks.data.Records;
import io.packtree.benchmarks.data.Uuids;
import io.packtree.benchmarks.data.Values;
import io.packtree.benchmarks.measure.Stopwatch;
import io.packtree.benchmarks.store.Steps;
import io.packtree.benchmarks.store.Task;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueStore;

/** Each UUID collects its last 8 KB of records. A step gets the list, appends one and puts it. */
public final class ListSuite implements Steps {
  private static final int LISTS = 25_000;
  private static final int STEPS = 400_000;
  private static final int MAX_LIST_BYTES = 8 << 10;
  private static final byte SEPARATOR = '\n';

  /** A value is a timestamp, and then the records with a separator before each. */
  private static final byte[] EMPTY = new byte[Long.BYTES];

  private final Records records;
  private final SplittableRandom random = new SplittableRandom(1);
  private final CRC32C crc = new CRC32C();
  private final int[] appended;

  /** Of the value that was put last, which is cheaper than building it again. */
  private final long[] checksums;

  private final int[] lists = new int[BATCH];
  private final Bytes[] keys = new Bytes[BATCH];
  private final byte[][] additions = new byte[BATCH][];
  private final long[] timestamps = new long[BATCH];
  private final byte[][] got = new byte[BATCH][];
  private final byte[][] put = new byte[BATCH][];
  private final Task<KeyValueStore<Bytes, byte[]>> task;

  private ListSuite(Setup setup, Records records) {
    this.records = records;
    this.appended = new int[setup.scaled(LISTS)];
    this.checksums = new long[appended.length];
    this.task = new Task<>(() -> setup.peer().keyValueStore(true), setup.properties());
    Arrays.fill(checksums, checksum(EMPTY));
  }

  public static void fromEmpty(Setup setup, Records records) {
    ListSuite suite = new ListSuite(setup, records);
    try (Task<?> task = suite.task) {
      setup.fill(task, suite, setup.scaled(STEPS));
      setup.recordSize(
          List.of(task),
          suite.usedLists().mapToLong(list -> Uuids.BYTES + (long) suite.value(list).length).sum());
    }
  }

  /** Restores the state that {@link #fromEmpty} ends with, and goes on. */
  public static void fromChangelog(Setup setup, Records records) {
    ListSuite suite = new ListSuite(setup, records);
    for (int step = 0; step < setup.scaled(STEPS); step++) {
      suite.prepare(0);
    }
    int[] used = suite.usedLists().toArray();
    for (int list : used) {
      suite.checksums[list] = suite.checksum(suite.value(list));
    }
    try (Task<?> task = suite.task) {
      setup.restore(
          task.restore(used.length, at -> KeyValue.pair(Uuids.of(used[at]), suite.value(used[at]))),
          used.length);
      setup.firstSteps(task.work(suite));
    }
  }

  private IntStream usedLists() {
    return IntStream.range(0, appended.length).filter(list -> appended[list] > 0);
  }

  private int recordOf(int list, int number) {
    return Math.floorMod(Values.hash(list, number) >>> 24, records.size());
  }

  private byte[] addition(int list, int number) {
    byte[] addition = records.value(recordOf(list, number), 1);
    addition[0] = SEPARATOR;
    return addition;
  }

  /** A list as the steps so far have left it. */
  private byte[] value(int list) {
    int last = appended[list] - 1;
    int first = last;
    int bytes = 1 + records.valueLength(recordOf(list, last));
    while (first > 0
        && bytes + 1 + records.valueLength(recordOf(list, first - 1)) <= MAX_LIST_BYTES) {
      bytes += 1 + records.valueLength(recordOf(list, --first));
    }
    ByteBuffer value =
        ByteBuffer.allocate(Long.BYTES + bytes).putLong(Values.timestamp(list, last));
    for (int number = first; number <= last; number++) {
      value.put(addition(list, number));
    }
    return value.array();
  }

  private static byte[] append(byte[] old, byte[] addition, long timestamp) {
    int from = Math.max(Long.BYTES, old.length + addition.length - MAX_LIST_BYTES);
    from = Math.min(from, old.length);
    while (from < old.length && old[from] != SEPARATOR) {
      from++;
    }
    return ByteBuffer.allocate(Long.BYTES + old.length - from + addition.length)
        .putLong(timestamp)
        .put(old, from, old.length - from)
        .put(addition)
        .array();
  }

  private long checksum(byte[] value) {
    crc.reset();
    crc.update(value);
    return crc.getValue();
  }

  @Override
  public void prepare(int slot) {
    int list = random.nextInt(appended.length);
    lists[slot] = list;
    keys[slot] = Bytes.wrap(Uuids.of(list));
    additions[slot] = addition(list, appended[list]);
    timestamps[slot] = Values.timestamp(list, appended[list]++);
  }

  @Override
  public void run(int slot, Stopwatch watch) {
    byte[] old = Objects.requireNonNullElse(task.store().get(keys[slot]), EMPTY);
    watch.lap();
    byte[] value = append(old, additions[slot], timestamps[slot]);
    task.store().put(keys[slot], value);
    watch.lap();
    got[slot] = old;
    put[slot] = value;
  }

  @Override
  public void check(int slot) {
    expect(checksum(got[slot]) == checksums[lists[slot]], "a list");
    checksums[lists[slot]] = checksum(put[slot]);
  }
}
