package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.packtree.codecs.Codec;
import io.packtree.internal.engine.file.DamagedFileException;
import io.packtree.internal.engine.file.SimulatedDisk;
import io.packtree.internal.engine.file.SimulatedDisk.Step;
import io.packtree.internal.engine.file.StoreFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Kills and power cuts before every step that changes the disk. */
class CrashTest {
  private static final int CUTS_PER_STEP = 2;

  private static final EnumSet<Script.Phase> WITH_DICTIONARIES =
      EnumSet.of(Script.Phase.TRAINING, Script.Phase.DROPPING);

  private final SplittableRandom random = new SplittableRandom(1);

  private interface Check {
    void run(Step step) throws IOException;
  }

  /** The engine would take a failed check for a failure of its own, so the first one is kept. */
  private static final class Crashes implements AutoCloseable {
    private Throwable failure;

    Crashes(SimulatedDisk disk, SimulatedDisk.Watcher faults, Check check) {
      disk.watch(
          step -> {
            try {
              if (step != Step.READ && failure == null) {
                check.run(step);
              }
            } catch (IOException | RuntimeException | AssertionError e) {
              failure = e;
            }
            return faults.allows(step);
          });
    }

    Crashes(SimulatedDisk disk, Check check) {
      this(disk, step -> true, check);
    }

    @Override
    public void close() {
      if (failure != null) {
        throw new AssertionError("A crash was not survived", failure);
      }
    }
  }

  private void cutPower(Script script, SimulatedDisk disk, int times) throws IOException {
    for (int i = 0; i < times; i++) {
      script.verify(disk.afterPowerCut(random));
    }
  }

  private void cutPowerAtEveryStep(long seed, int cuts, SimulatedDisk.Watcher faults)
      throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    Script script = new Script(disk, seed);
    Set<Script.Phase> phases = EnumSet.noneOf(Script.Phase.class);
    Set<Step> steps = EnumSet.of(Step.READ);
    Check check =
        step -> {
          phases.add(script.phase());
          steps.add(step);
          // What a sync was needed for shows best just before the next one.
          cutPower(script, disk, step == Step.WRITE ? cuts : 5 * cuts);
        };
    try (Crashes unused = new Crashes(disk, faults, check)) {
      script.run();
    }
    cutPower(script, disk, cuts);
    assertThat(phases).containsExactlyElementsOf(EnumSet.complementOf(WITH_DICTIONARIES));
    assertThat(steps).containsExactly(Step.values());
  }

  private void killAtEveryStepAndThenCutPower(long seed) throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    Script script = new Script(disk, seed);
    List<Map.Entry<SimulatedDisk, Script>> kills = new ArrayList<>();
    Check kill =
        step -> {
          SimulatedDisk survivor = disk.afterKill();
          kills.add(Map.entry(survivor, script.successor(survivor)));
        };
    try (Crashes unused = new Crashes(disk, kill)) {
      script.run();
    }
    for (var restart : kills) {
      Check cut = step -> cutPower(restart.getValue(), restart.getKey(), 1);
      try (Crashes unused = new Crashes(restart.getKey(), cut)) {
        restart.getValue().resume();
      }
      cut.run(Step.SYNC);
    }
  }

  @Test
  void aPowerCutLeavesOneWholeCommit() throws IOException {
    cutPowerAtEveryStep(1, CUTS_PER_STEP, step -> true);
  }

  @Test
  void soDoesAKillThatIsFollowedByAPowerCutDuringRecoveryOrLater() throws IOException {
    killAtEveryStepAndThenCutPower(1);
  }

  @Test
  void soDoesOneWhileADictionaryIsTrainedOrDropped() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    Script script = new Script(disk, 1);
    Set<Script.Phase> phases = EnumSet.noneOf(Script.Phase.class);
    Check check =
        step -> {
          phases.add(script.phase());
          cutPower(script, disk, 1);
        };
    try (Crashes unused = new Crashes(disk, check)) {
      script.runWithDictionaries();
    }
    cutPower(script, disk, 1);
    assertThat(phases).containsAll(WITH_DICTIONARIES);
  }

  @Test
  void soDoesOneWhileKeysAreEncoded() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    Script script = new Script(disk, 1);
    try (Crashes unused = new Crashes(disk, step -> cutPower(script, disk, 1))) {
      script.runWithEncodedKeys();
    }
    cutPower(script, disk, 1);
  }

  @Tag("long")
  @Test
  void soDoOtherHistories() throws IOException {
    for (long seed = 2; seed <= 12; seed++) {
      cutPowerAtEveryStep(seed, CUTS_PER_STEP, step -> true);
      killAtEveryStepAndThenCutPower(seed);
    }
  }

  @ParameterizedTest(name = "{2}")
  @CsvSource({
    "SYNC, 1, of a new file",
    "SYNC_NAMES, 1, of its name",
    "SYNC, 2, of the pages before a header",
    "SYNC, 3, between the two copies of a header"
  })
  void theSimulationNoticesAMissingSync(Step kind, int skipped, String unusedPurpose) {
    AtomicInteger seen = new AtomicInteger();
    SimulatedDisk.Watcher skipOne = step -> step != kind || seen.incrementAndGet() != skipped;

    assertThatThrownBy(() -> cutPowerAtEveryStep(1, 4, skipOne))
        .hasMessage("A crash was not survived");
  }

  @ParameterizedTest(name = "setting it aside: {0}")
  @ValueSource(booleans = {false, true})
  void aCrashWhileADamagedFileIsDiscardedNeverBringsItBack(boolean keep) throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    new Script(disk, 1).run();
    disk.open("damaged").close();
    disk.syncNames();
    List<SimulatedDisk> survivors = new ArrayList<>();
    Check cut =
        step -> {
          for (int i = 0; i < 10; i++) {
            survivors.add(disk.afterPowerCut(random));
          }
        };
    try (Crashes unused = new Crashes(disk, cut)) {
      if (keep) {
        StoreFile.setAside(disk);
      } else {
        StoreFile.delete(disk);
      }
      Database.open(disk, Fixtures.tiny()).close();
    }

    int refused = 0;
    for (SimulatedDisk survivor : survivors) {
      try (Database database = Database.open(survivor, Fixtures.tiny())) {
        assertThat(database.lastCommit().exists()).isFalse();
        assertThat(survivor.exists("data.packtree.old1")).isEqualTo(keep);
      } catch (DamagedFileException e) {
        refused++;
      }
    }
    assertThat(refused).isStrictlyBetween(0, survivors.size());
  }

  @Test
  void openingAfterACrashReadsTheSameFewBytesWhateverTheSize() throws IOException {
    for (int entries : new int[] {100, 100_000}) {
      SimulatedDisk disk = new SimulatedDisk();
      try (Database database = Database.open(disk, Fixtures.fullSize(Codec.BP128))) {
        for (int key = 0; key < entries; key++) {
          database.put(longBytes(key), new byte[50]);
        }
        database.commit(longBytes(1));
        database.checkpoint();
        SimulatedDisk survivor = disk.afterPowerCut(random);

        try (Database reopened = Database.open(survivor, Fixtures.fullSize(Codec.BP128))) {
          assertThat(survivor.bytesRead()).isLessThan(256);
          assertThat(reopened.count()).isEqualTo(entries);
        }
      }
    }
  }
}
