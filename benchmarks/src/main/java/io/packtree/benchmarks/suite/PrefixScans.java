package io.packtree.benchmarks.suite;

import static io.packtree.benchmarks.store.Steps.BATCH;
import static io.packtree.benchmarks.store.Steps.expect;

import io.packtree.benchmarks.data.Dataset;
import io.packtree.benchmarks.measure.Stopwatch;
import io.packtree.benchmarks.store.Driver;
import io.packtree.benchmarks.store.Steps;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntSupplier;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;

/** Scans of one group's prefix, in a dataset whose entries come in equal groups. */
final class PrefixScans implements Steps {
  private static final ByteArraySerializer AS_IS = new ByteArraySerializer();

  private final Driver driver;
  private final Dataset data;
  private final int groupSize;
  private final IntSupplier groupSource;
  private final IntFunction<byte[]> prefixOfGroup;
  private final int[] groups = new int[BATCH];
  private final byte[][] prefixes = new byte[BATCH][];
  private final int[][] versions;
  private final List<List<KeyValue<Bytes, byte[]>>> found = new ArrayList<>();

  /** A group beyond the dataset is empty. */
  PrefixScans(
      Driver driver,
      Dataset data,
      int groupSize,
      IntSupplier groupSource,
      IntFunction<byte[]> prefixOfGroup) {
    this.driver = driver;
    this.data = data;
    this.groupSize = groupSize;
    this.groupSource = groupSource;
    this.prefixOfGroup = prefixOfGroup;
    this.versions = new int[BATCH][groupSize];
    for (int slot = 0; slot < BATCH; slot++) {
      found.add(new ArrayList<>());
    }
  }

  @Override
  public void prepare(int slot) {
    int group = groupSource.getAsInt();
    groups[slot] = group;
    prefixes[slot] = prefixOfGroup.apply(group);
    for (int member = 0; member < sizeOf(group); member++) {
      versions[slot][member] = driver.version(group * groupSize + member);
    }
  }

  @Override
  public void run(int slot, Stopwatch watch) {
    try (KeyValueIterator<Bytes, byte[]> entries =
        driver.task().store().prefixScan(prefixes[slot], AS_IS)) {
      while (entries.hasNext()) {
        found.get(slot).add(entries.next());
      }
    }
    watch.lap();
  }

  @Override
  public void check(int slot) {
    List<KeyValue<Bytes, byte[]>> entries = found.get(slot);
    expect(entries.size() == sizeOf(groups[slot]), "the length of a prefix scan");
    for (int member = 0; member < entries.size(); member++) {
      int index = groups[slot] * groupSize + member;
      KeyValue<Bytes, byte[]> entry = entries.get(member);
      expect(
          Arrays.equals(entry.key.get(), data.key(index))
              && data.values().matches(index, versions[slot][member], entry.value),
          "an entry of a prefix scan");
    }
    entries.clear();
  }

  private int sizeOf(int group) {
    return group < data.size() / groupSize ? groupSize : 0;
  }
}
