package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.codecs.Codec;
import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.entry.Horizon;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.Disk;
import io.packtree.internal.engine.file.MemoryDisk;
import io.packtree.internal.engine.policy.Activity;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No background thread runs here, which stands for one that has fallen behind. */
class BacklogTest {
  private static final int MIB = 1 << 20;

  private final SplittableRandom random = new SplittableRandom(1);

  private static Database open(Disk disk, MemoryBudget budget) throws IOException {
    return Database.open(disk, Fixtures.options(Codec.BP128, 8192, 128, budget));
  }

  private void restore(Database database, long from, long to, int valueBytes) {
    database.restore(
        sink -> {
          for (long key = from; key < to; key++) {
            byte[] value = new byte[valueBytes];
            random.nextBytes(value);
            sink.accept(longBytes(key), value);
          }
        });
  }

  @Test
  void frozenStagesOfManyStoresStayWithinTheBudget() throws IOException {
    MemoryBudget budget = new MemoryBudget(6 * MIB);
    List<Database> stores = new ArrayList<>();
    for (int i = 0; i < 30; i++) {
      Database database = open(new MemoryDisk(), budget);
      stores.add(database);
      restore(database, 0, 1400, 1000);
      database.commit(longBytes(1));
    }
    long usedBytes = budget.usedBytes();
    for (Database database : stores) {
      database.close();
    }

    assertThat(usedBytes).isLessThan(2 * budget.limitBytes());
  }

  @Test
  void frequentRangeDeletionsDoNotStarveMerging() throws IOException {
    try (Database database = open(new MemoryDisk(), new MemoryBudget(64 * MIB))) {
      restore(database, 0, 100, 20);
      for (long segment = 1; segment < 400; segment++) {
        database.deleteRange(new KeyRange(null, longBytes(100 * (segment - 1) + 1)));
        for (int i = 0; i < 10; i++) {
          database.put(longBytes(100 * segment + i), longBytes(i));
        }
        assertThat(database.statistics().runs()).as("segment %d", segment).isLessThan(80);
      }
    }
  }

  @Test
  void aLookupInAFrozenStageTakesNothingFromThePoolForGood() throws IOException {
    MemoryBudget budget = new MemoryBudget(6 * MIB);
    long allowance = budget.stages().allowance(0);
    try (Database database = open(new MemoryDisk(), budget)) {
      restore(database, 0, 10_000, 8);
      database.maintenance().review(Activity.IDLE);
      assertThat(database.get(longBytes(0))).isNotNull();
    }

    assertThat(budget.stages().allowance(0)).isEqualTo(allowance);
  }

  @ParameterizedTest(name = "of {0} stores")
  @ValueSource(ints = {1, 40})
  void slowIteratorsDoNotEachKeepAWholeStage(int storeCount) throws IOException {
    MemoryBudget budget = new MemoryBudget(2 * MIB);
    List<Database> stores = new ArrayList<>();
    List<Snapshot> held = new ArrayList<>();
    for (int i = 0; i < storeCount; i++) {
      stores.add(open(new MemoryDisk(), budget));
    }
    for (int i = 0; i < 40; i++) {
      Database database = stores.get(i % storeCount);
      restore(database, 0, 750, 1000);
      held.add(database.atomically(database::snapshot));
      assertThat(budget.usedBytes()).as("with %d", held.size()).isLessThan(2 * budget.limitBytes());
    }
    assertThat(held).allMatch(snapshot -> snapshot.count() == 750);
    for (Database database : stores) {
      database.close();
    }
  }

  @Test
  void tombstonesThatScansKeepPassingAreMergedAway() throws IOException {
    try (Database database = open(new MemoryDisk(), new MemoryBudget(64 * MIB))) {
      // A store with a time to live never edits its main tree, so deletes leave tombstones.
      database.dropExpired(new Horizon(1));
      for (long tail = 0; tail < 6000; tail++) {
        database.put(longBytes(tail), longBytes(tail + 1));
        if (tail >= 100) {
          try (Snapshot snapshot = database.snapshot()) {
            Cursor head = snapshot.cursor(KeyRange.ALL, true);
            assertThat(head.next()).isTrue();
            assertThat(head.key()).isEqualTo(longBytes(tail - 100));
            database.put(head.key(), null);
          }
        }
        Fixtures.keepUp(database);
        assertThat(database.statistics().entriesAtMost()).isLessThan(1000);
      }
    }
  }

  @Test
  void oneStoresOpenIteratorsDoNotMakeAnotherWriteARunForEachScan() throws IOException {
    MemoryBudget budget = new MemoryBudget(3 * MIB);
    try (Database holder = open(new MemoryDisk(), budget);
        Database scanned = open(new MemoryDisk(), budget)) {
      restore(scanned, 0, 8000, 1000);
      Fixtures.tidy(scanned, true);
      List<Snapshot> held = new ArrayList<>();
      for (int i = 0; i < 5; i++) {
        restore(holder, 0, 600, 1000);
        held.add(holder.snapshot());
        Fixtures.tidy(holder, true);
      }
      assertThat(budget.stages().allowance(0)).as("the precondition").isLessThan(MIB / 2);

      for (long key = 0; key < 30; key++) {
        scanned.put(longBytes(key), longBytes(key));
        scanned.snapshot().close();
      }

      assertThat(scanned.statistics().runs()).isLessThan(3);
      held.forEach(Snapshot::close);
    }
  }
}
