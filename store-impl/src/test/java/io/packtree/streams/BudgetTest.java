package io.packtree.streams;

import static io.packtree.streams.StoreTestBase.CHANGELOG;
import static org.apache.kafka.common.IsolationLevel.READ_UNCOMMITTED;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.jvm.SharedThreads;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.StateStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Memory, threads, descriptors and disk. */
@ParameterizedClass
@EnumSource(StoreKind.class)
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class BudgetTest {
  private static final Path DESCRIPTORS = Path.of("/proc/self/fd");

  private final StoreKind kind;
  @TempDir Path directory;

  BudgetTest(StoreKind kind) {
    this.kind = kind;
  }

  /**
   * Stores that take turns to restore and then to put, with the keys of each in scattered order.
   */
  private record Fleet(
      StoreKind kind, List<FakeContext> contexts, List<StateStore> stores, int keys, int valueBytes)
      implements AutoCloseable {
    private static final int BATCH = 50;

    static Fleet open(
        StoreKind kind, Path directory, Map<String, ?> properties, int size, int keys, int bytes) {
      Fleet fleet = new Fleet(kind, new ArrayList<>(), new ArrayList<>(), keys, bytes);
      for (int i = 0; i < size; i++) {
        fleet.contexts.add(new FakeContext(directory, properties));
        fleet.stores.add(fleet.contexts.get(i).open(kind.create("store" + i)));
      }
      return fleet;
    }

    private byte[] value(int store, long key) {
      byte[] noise = new byte[valueBytes];
      new SplittableRandom(key * stores.size() + store).nextBytes(noise);
      return noise;
    }

    void fill(Runnable afterEachBatch) {
      for (int from = 0; from < keys; from += BATCH) {
        long[] batch = LongStream.range(from, from + BATCH).map(n -> n * 7919 % keys).toArray();
        for (int i = 0; i < stores.size(); i++) {
          List<KeyValue<byte[], byte[]>> records = new ArrayList<>();
          for (long key : batch) {
            if (from < keys * 3 / 4) {
              records.add(kind.changelogRecord(key, value(i, key)));
            } else {
              kind.put(stores.get(i), key, value(i, key));
            }
          }
          contexts.get(i).restore(records);
          afterEachBatch.run();
        }
      }
      stores.forEach(store -> store.commit(Map.of(CHANGELOG, 1L)));
    }

    void verify() {
      for (int i = 0; i < stores.size(); i++) {
        int store = i;
        BitSet right = new BitSet();
        kind.scan(
            stores.get(i),
            READ_UNCOMMITTED,
            (key, value) -> right.set(key.intValue(), Arrays.equals(value, value(store, key))));
        assertThat(right.cardinality()).isEqualTo(keys);
      }
    }

    @Override
    public void close() {
      stores.forEach(StateStore::close);
    }
  }

  @Test
  void hundredsOfStoresShareOneBudgetAndAFewThreadsAndGiveEverythingBack() throws IOException {
    long limit = 4 << 20;
    MemoryBudget budget = MemoryBudget.SHARED;
    long usedBefore = budget.usedBytes();
    Set<Thread> threadsBefore = Thread.getAllStackTraces().keySet();

    try (Fleet fleet =
        Fleet.open(kind, directory, Map.of("packtree.cache.bytes", limit), 200, 600, 200)) {
      // The background thread may be in the middle of a step, with one store's pages not yet shed.
      fleet.fill(() -> assertThat(budget.usedBytes()).isLessThan(limit + limit / 8));
      fleet.verify();

      assertThat(Thread.getAllStackTraces().keySet())
          .filteredOn(thread -> !threadsBefore.contains(thread))
          .filteredOn(thread -> !thread.getName().startsWith("junit"))
          .hasSizeLessThanOrEqualTo(2 + SharedThreads.WORKERS);
      assertDescriptors(3 * 200);
    }

    assertThat(budget.usedBytes()).isLessThanOrEqualTo(usedBefore);
    assertThat(budget.limitBytes()).isGreaterThan(limit);
    assertDescriptors(0);
  }

  /** Only where the system lists them. */
  private void assertDescriptors(int expected) throws IOException {
    if (Files.isDirectory(DESCRIPTORS)) {
      Path ours = directory.toRealPath();
      try (Stream<Path> descriptors = Files.list(DESCRIPTORS)) {
        assertThat(descriptors.filter(link -> leadsInto(ours, link))).hasSize(expected);
      }
    }
  }

  private static boolean leadsInto(Path directory, Path link) {
    try {
      return Files.readSymbolicLink(link).startsWith(directory);
    } catch (IOException closedMeanwhile) {
      return false;
    }
  }

  static final class Child {
    public static void main(String[] arguments) {
      StoreKind kind = StoreKind.valueOf(arguments[0]);
      try (Fleet fleet = Fleet.open(kind, Path.of(arguments[1]), Map.of(), 4, 50_000, 1000)) {
        fleet.fill(() -> {});
        fleet.verify();
        System.out.println("verified");
      }
    }
  }

  @Test
  void stateOfEightTimesTheHeapFitsWithTheDefaultSettings() throws IOException {
    try (ChildJvm child = new ChildJvm(24, Child.class, kind, directory)) {
      child.awaitLine("verified");
    }
  }

  @Test
  void anIdleFileShrinksByItselfAfterMassDeletes() throws IOException {
    int keys = 10_000;
    Map<String, ?> properties = Map.of("packtree.checkpoint.interval.ms", 20);
    Path file = TaskFiles.dataFile(directory, "store0");
    try (Fleet fleet = Fleet.open(kind, directory, properties, 1, keys, 200)) {
      StateStore store = fleet.stores().get(0);
      fleet.fill(() -> {});
      TaskFiles.eventually(() -> Files.size(file) > keys * 200L);

      LongStream.range(0, keys).filter(key -> key % 20 > 0).forEach(k -> kind.put(store, k, null));
      store.commit(Map.of(CHANGELOG, 2L));

      TaskFiles.eventually(() -> Files.size(file) < 3L * (keys / 20) * 208L);
      assertThat(kind.contents(store)).hasSize(keys / 20);
    }
  }
}
