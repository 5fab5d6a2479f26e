package io.packtree.internal.engine.policy;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.assertj.core.data.Offset;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each rule of the policy, on both sides of where it turns. */
class PolicyTest {
  private static final long MIB = 1 << 20;

  /** Sizes are in MiB. The store has a main tree of 100 and runs of 10, with large entries. */
  private static Figures store(Activity activity, int runs, Map<String, Long> figures) {
    Function<String, Long> of = name -> MIB * figures.getOrDefault(name, 0L);
    List<Figures.Tree> trees = new ArrayList<>(List.of(new Figures.Tree(100 * MIB, 100 * MIB, 0)));
    for (int run = 0; run < runs; run++) {
      trees.add(new Figures.Tree(10 * MIB, 10 * MIB, of.apply("read")));
    }
    if (figures.containsKey("smallRun")) {
      trees.add(new Figures.Tree(of.apply("smallRun"), of.apply("smallRun"), 0));
    }
    return new Figures(
        activity,
        trees,
        of.apply("garbage"),
        of.apply("plainRuns") + of.apply("plainMain"),
        of.apply("plainMain"),
        of.apply("unfinished"),
        of.apply("tombstones") / Effort.OF_AN_ENTRY,
        figures.getOrDefault("sweeps", 0L),
        figures.containsKey("edits"),
        20 * MIB);
  }

  private static Map<String, Long> parse(String figures) {
    Map<String, Long> parsed = new HashMap<>();
    Matcher each = Pattern.compile("(\\w+)=(\\d+)").matcher(figures);
    while (each.find()) {
      parsed.put(each.group(1), Long.valueOf(each.group(2)));
    }
    return parsed;
  }

  @ParameterizedTest(name = "{0}, {1}, {2} runs, {3}: {4}")
  @CsvSource(
      textBlock =
          """
          BUSY,      VALUES, 0,  -,              nothing
          BUSY,      VALUES, 30, -,              nothing
          BUSY,      VALUES, 31, -,              RUNS 1-32
          RESTORING, PLAIN,  30, smallRun=1,     RUNS 1-32
          BUSY,      VALUES, 31, garbage=90,     SPACE 0-32
          BUSY,      VALUES, 57, garbage=300,    RUNS 0-58
          BUSY,      VALUES, 3,  garbage=24,     nothing
          BUSY,      VALUES, 3,  garbage=25,     SPACE 0-4
          RESTORING, PLAIN,  10, garbage=100,    nothing
          RESTORING, PLAIN,  11, garbage=106,    SPACE 0-12
          BUSY,      VALUES, 3,  plainRuns=25,   SPACE 0-4
          BUSY,      PLAIN,  3,  plainRuns=25,   nothing
          BUSY,      VALUES, 0,  plainMain=18,   nothing
          BUSY,      VALUES, 0,  plainMain=19,   SPACE 0-1 sweeps
          BUSY,      PLAIN,  0,  plainMain=80,   nothing
          BUSY,      VALUES, 3,  read=14,        nothing
          BUSY,      VALUES, 3,  read=15,        READS 1-4
          BUSY,      VALUES, 3,  read=44,        READS 0-4
          BUSY,      VALUES, 1,  tombstones=109, nothing
          BUSY,      VALUES, 1,  tombstones=110, READS 0-2
          BUSY,      VALUES, 1,  edits=1,        EDITING 0-2
          BUSY,      VALUES, 0,  edits=1,        nothing
          BUSY,      PLAIN,  2,  sweeps=1,       REQUEST 0-3 sweeps
          IDLE,      VALUES, 0,  smallRun=3,     nothing
          IDLE,      VALUES, 0,  smallRun=4,     REST 0-2
          QUIET,     FULL,   0,  smallRun=1,     REST 0-2
          QUIET,     FULL,   0,  unfinished=3,   nothing
          QUIET,     FULL,   0,  unfinished=4,   REST 0-1 sweeps
          QUIET,     FULL,   1,  unfinished=4,   REST 0-2 sweeps
          BUSY,      FULL,   0,  unfinished=100, nothing
          IDLE,      VALUES, 0,  unfinished=100, nothing
          """)
  void merges(Activity activity, Finish finish, int runs, String figures, String expected) {
    Merge merge = Policy.merge(store(activity, runs, parse(figures)), finish);
    String chosen =
        merge == null
            ? "nothing"
            : merge.reason()
                + " "
                + merge.from()
                + "-"
                + merge.to()
                + (merge.sweeps() ? " sweeps" : "");
    assertThat(chosen).isEqualTo(expected);
  }

  @ParameterizedTest(name = "{0}, {1} runs, {2}: {3}")
  @CsvSource({
    "BUSY, 4, garbage=34, 0",
    "BUSY, 4, garbage=35, 8.7",
    "RESTORING, 20, garbage=170, 0",
    "RESTORING, 20, garbage=180, 8.7",
    "BUSY, 4, plainRuns=35 plainMain=80, 0",
    "BUSY, 41, -, 0",
    "BUSY, 42, -, 8.7",
    "RESTORING, 57, -, 128",
    "BUSY, 0, sweeps=1, 0",
    "BUSY, 0, sweeps=2, 8.7",
    "BUSY, 0, edits=1, 0",
    "BUSY, 2, edits=1, 12"
  })
  void slowsWritersForMerges(Activity activity, int runs, String figures, double duty) {
    assertThat(Policy.mergeDuty(store(activity, runs, parse(figures))))
        .isCloseTo(duty, Offset.offset(0.01));
  }

  @ParameterizedTest(name = "{0} stages in {1} slices, pool full: {2}: {3}")
  @CsvSource({
    "1.0, 0, true, 0",
    "1.3, 2, false, 0",
    "1.4, 1, false, 4",
    "0.1, 3, false, 4",
    "1.9, 1, false, 128",
    "0.1, 4, false, 128",
    "0.1, 1, true, 128"
  })
  void slowsWritersForFlushes(double stages, int slices, boolean poolIsFull, double duty) {
    assertThat(Policy.flushDuty(stages, slices, poolIsFull)).isCloseTo(duty, Offset.offset(0.01));
  }

  @ParameterizedTest(
      name = "{0}, behind: {1}, spare processor: {2}, new keys: {3}, scanned: {4}: {5}")
  @CsvSource({
    "RESTORING, false, true, false, false, VALUES",
    "RESTORING, true, true, false, false, PLAIN",
    "RESTORING, false, false, false, false, PLAIN",
    "BUSY, true, false, false, false, VALUES",
    "BUSY, true, true, true, false, PLAIN",
    "BUSY, false, true, true, true, VALUES",
    "BUSY, false, true, true, false, FULL",
    "IDLE, true, true, true, false, VALUES",
    "QUIET, true, false, false, true, FULL"
  })
  void finishesLeaves(
      Activity activity,
      boolean isBehind,
      boolean hasSpareProcessor,
      boolean addsNewKeys,
      boolean isScanned,
      Finish expected) {
    assertThat(Policy.finish(activity, isBehind, hasSpareProcessor, addsNewKeys, isScanned))
        .isEqualTo(expected);
  }

  @ParameterizedTest(name = "size {0} after {1}, unfit: {2}, {3} written after {4} tries: {5}")
  @CsvSource({
    "0, 0, true, 9999, 0, false",
    "1, 0, false, 0, 0, true",
    "399, 100, false, 9999, 0, false",
    "400, 100, false, 0, 0, true",
    "100, 100, true, 9, 0, false",
    "100, 100, true, 10, 0, true",
    "100, 100, true, 79, 3, false",
    "100, 100, true, 80, 3, true",
    "100, 100, true, 2560, 70, true"
  })
  void trains(
      long size, long before, boolean mayBeUnfit, long written, int tries, boolean expected) {
    assertThat(Policy.trains(new Training(size, before, mayBeUnfit, written, tries), 10))
        .isEqualTo(expected);
  }

  @ParameterizedTest(name = "fits: {0}, is loading: {1}, needs sweeps: {2}: {3}")
  @CsvSource({
    "true, false, false, true",
    "false, false, false, false",
    "true, true, false, false",
    "true, false, true, false"
  })
  void editsTheMainTree(boolean fits, boolean isLoading, boolean needsSweeps, boolean expected) {
    assertThat(Policy.edits(fits, isLoading, needsSweeps)).isEqualTo(expected);
  }

  @ParameterizedTest(name = "{0}: {1}")
  @CsvSource({"tombstones=101, false", "tombstones=102, true"})
  void flushesAStageWhoseTombstonesScansKeepPassing(String figures, boolean expected) {
    Figures store = store(Activity.BUSY, 0, parse(figures));
    assertThat(Policy.flushesForScans(store, MIB / Effort.OF_AN_ENTRY)).isEqualTo(expected);
  }
}
