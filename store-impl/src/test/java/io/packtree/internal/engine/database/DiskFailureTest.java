package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.database.Fixtures.assertHolds;
import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.packtree.codecs.Codec;
import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.Disk;
import io.packtree.internal.engine.file.SimulatedDisk;
import io.packtree.internal.engine.file.SimulatedDisk.Step;
import io.packtree.internal.engine.file.StorageException;
import io.packtree.internal.engine.policy.Activity;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A disk that is full, or fails to sync or to read. */
class DiskFailureTest {
  private static final String CAUSE = "No space left on device";

  private final SplittableRandom random = new SplittableRandom(1);
  private final MemoryBudget budget = new MemoryBudget(32 << 10);
  private final Options options = Fixtures.options(Codec.BP128, 512, 8, budget);

  /** Fails once and then works again, which tempts an engine to carry on. */
  private static final class Fault implements SimulatedDisk.Watcher {
    private final Step kind;
    private int stepsLeft;
    private int laterChanges;

    Fault(Step kind, int stepsBefore) {
      this.kind = kind;
      this.stepsLeft = stepsBefore;
    }

    boolean hasStruck() {
      return stepsLeft < 0;
    }

    @Override
    public boolean allows(Step step) throws IOException {
      if (hasStruck()) {
        laterChanges += step == Step.READ ? 0 : 1;
      } else if (step == kind && stepsLeft-- == 0) {
        throw new IOException(CAUSE);
      }
      return true;
    }
  }

  @ParameterizedTest
  @EnumSource
  void aFailureAtAnyStepIsReportedAndLeavesTheLastCheckpointWhole(Step kind) throws IOException {
    for (int stepsBefore = 0; ; stepsBefore += kind == Step.READ ? 5 : 1) {
      SimulatedDisk disk = new SimulatedDisk();
      Script script = new Script(disk, 1);
      Fault fault = new Fault(kind, stepsBefore);
      disk.watch(fault);
      try {
        script.run();
        assertThat(fault.hasStruck()).as("a failure went unreported").isFalse();
        assertThat(stepsBefore).isPositive();
        return;
      } catch (IOException | StorageException e) {
        assertThat(e).hasMessageContaining(CAUSE);
      }

      if (kind != Step.READ) {
        assertThat(fault.laterChanges).isZero();
      }
      assertThat(disk.openFiles()).isZero();
      assertThat(script.budget.usedBytes()).isZero();
      script.verify(disk.afterPowerCut(random));
      restartAndCutPowerAtEveryStep(script, disk.afterKill(), kind == Step.SYNC);
    }
  }

  /** After a failed sync, a restart reads bytes that the disk never got. */
  private void restartAndCutPowerAtEveryStep(Script script, SimulatedDisk disk, boolean everyStep)
      throws IOException {
    Script next = script.successor(disk);
    disk.watch(
        step -> {
          if (everyStep && step != Step.READ) {
            next.verify(disk.afterPowerCut(random));
          }
          return true;
        });
    next.resume();
    next.verify(disk.afterPowerCut(random));
  }

  /** The failed sync loses the second copy of the header, which still reads like the first. */
  @Test
  void aHeaderThatTearsAfterAFailedSyncAndARestartDoesNotTurnTheStoreBack() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    Database failing = Database.open(disk, options);
    for (int commit = 1; commit <= 2; commit++) {
      failing.commit(longBytes(commit));
      failing.checkpoint();
    }
    disk.watch(new Fault(Step.SYNC, 0));
    failing.commit(longBytes(3));
    assertThatThrownBy(failing::close).hasMessageContaining(CAUSE);
    SimulatedDisk restarted = disk.afterKill();
    Database.open(restarted, options).close();

    SimulatedDisk survivor = restarted.afterPowerCut(random);
    try (Disk.File file = survivor.open("data.packtree")) {
      file.write(0, new byte[32], 32);
    }

    try (Database database = Database.open(survivor, options)) {
      assertThat(database.lastCommit().metadata()).isEqualTo(longBytes(2));
    }
  }

  @Test
  void aFailedReadCanBeTriedAgainAndIsNotTakenForDamage() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    NavigableMap<byte[], byte[]> model = Fixtures.writeWithRuns(disk, options);
    try (Database database = Database.open(disk, options);
        Snapshot snapshot = database.snapshot()) {
      disk.watch(new Fault(Step.READ, 0));
      assertThatThrownBy(() -> database.get(model.firstKey()))
          .hasMessageContainingAll("data.packtree", CAUSE);
      assertThat(database.get(model.firstKey())).isEqualTo(model.firstEntry().getValue());

      Cursor cursor = snapshot.cursor(KeyRange.ALL, true);
      disk.watch(new Fault(Step.READ, 10));
      for (int attempt = 0; attempt < 2; attempt++) {
        assertThatThrownBy(() -> Fixtures.drain(cursor)).hasMessageContaining(CAUSE);
      }
      database.maintenance().review(Activity.QUIET);
      disk.watch(new Fault(Step.READ, 3));
      assertThatThrownBy(() -> Fixtures.keepUp(database)).hasMessageContaining(CAUSE);
      Fixtures.keepUp(database);
      assertThat(database.statistics().runs()).isZero();

      database.put(model.firstKey(), model.firstEntry().getValue());
      database.commit(longBytes(2));
    }
    try (Database database = Database.open(disk, options)) {
      assertHolds(model, database);
    }
  }

  @Test
  void aCheckpointThatCannotReadIsTriedAgain() throws IOException {
    for (int readsBefore = 0; ; readsBefore++) {
      SimulatedDisk disk = new SimulatedDisk();
      NavigableMap<byte[], byte[]> model = Fixtures.writeWithRuns(disk, options);
      try (Database database = Database.open(disk, options)) {
        for (long key = 0; key < 3000; key += 100) {
          model.put(longBytes(key), longBytes(-key));
          database.put(longBytes(key), longBytes(-key));
        }
        database.commit(longBytes(2));
        Fault fault = new Fault(Step.READ, readsBefore);
        disk.watch(fault);
        Throwable failure = catchThrowable(database::checkpoint);
        if (!fault.hasStruck()) {
          assertThat(readsBefore).isGreaterThan(5);
          return;
        }
        assertThat(failure).hasMessageContaining(CAUSE);
        assertThat(database.checkpoint()).isTrue();
        assertHolds(model, database);
        try (Database survivor = Database.open(disk.afterPowerCut(random), options)) {
          assertHolds(model, survivor);
        }
      }
    }
  }

  @Test
  void aFullDiskDoesNotStopTheStoreThatEvictsPagesToIt() throws IOException {
    SimulatedDisk full = new SimulatedDisk();
    NavigableMap<byte[], byte[]> model = Fixtures.newModel();
    try (Database victim = Database.open(full, options);
        Database neighbour = Database.open(new SimulatedDisk(), options)) {
      for (long key = 0; key < 100; key++) {
        model.put(longBytes(key), Arrays.copyOf(longBytes(key), 90));
      }
      model.forEach(victim::put);
      full.watch(new Fault(Step.WRITE, 0));

      for (int key = 0; key < 2000; key++) {
        neighbour.put(longBytes(key), new byte[100]);
        assertThat(neighbour.get(longBytes(key / 2))).hasSize(100);
      }

      assertThat(neighbour.count()).isEqualTo(2000);
      assertStoppedAndHolds(model, victim);
    }
  }

  @Test
  void aStoreWhoseFlushFoundTheDiskFullCanStillBeReadWithinTheBudget() throws IOException {
    SimulatedDisk full = new SimulatedDisk();
    NavigableMap<byte[], byte[]> model = Fixtures.writeWithRuns(full, options);
    try (Database victim = Database.open(full, options)) {
      for (long key = 0; key < 3000; key += 100) {
        model.put(longBytes(key), longBytes(-key));
        victim.put(longBytes(key), longBytes(-key));
      }
      full.watch(new Fault(Step.WRITE, 0));

      assertThatThrownBy(() -> Fixtures.tidy(victim, false)).hasMessageContaining(CAUSE);

      assertStoppedAndHolds(model, victim);
    }
  }

  private void assertStoppedAndHolds(Map<byte[], byte[]> model, Database victim) {
    assertThatThrownBy(() -> victim.put(longBytes(1), null))
        .hasMessageContainingAll("takes no more writes", "data.packtree", CAUSE);
    assertThatThrownBy(() -> victim.commit(longBytes(2))).hasMessageContaining(CAUSE);
    for (int round = 0; round < 3; round++) {
      model.forEach((key, value) -> assertThat(victim.get(key)).isEqualTo(value));
      assertThat(victim.count()).isEqualTo(model.size());
    }
    assertThat(victim.statistics().cachedBytes()).isLessThanOrEqualTo(budget.limitBytes());
  }
}
