package io.packtree.differential;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** What happens to an application, as drawn from a seed. */
final class Script {
  /** Of several lengths, and prefixes of each other. */
  static final List<String> KEYS = List.of("", "a", "ab", "abcdefghi", "b");

  private static final long SEGMENT_MS = 60_000;

  sealed interface Step {}

  record Send(String topic, String key, String value, long timeMs) implements Step {}

  enum Event implements Step {
    COMMIT,
    /** The task closes and opens again, within one process. */
    REVIVE,
    /** The same without its files, as after an aborted transaction. */
    REVIVE_WIPED,
    RESTART,
    /** A restart without the state directory. */
    WIPE,
    /** A restart with the input offsets set back to 0, so that all input is processed again. */
    RESET
  }

  private final SplittableRandom random;
  private final List<Step> steps = new ArrayList<>();
  private long nowMs;
  private long lastMs;

  private Script(long seed) {
    random = new SplittableRandom(seed);
    nowMs = random.nextBoolean() ? 0 : random.nextLong(100 * SEGMENT_MS);
  }

  /** Has at least one restart and one wipe. */
  static List<Step> of(long seed, int runs) {
    Script script = new Script(seed);
    int wipe = script.random.nextInt(1, runs);
    script.addRun();
    for (int run = 1; run < runs; run++) {
      boolean wipes = run == wipe || (run != wipe % (runs - 1) + 1 && script.oneIn(4));
      script.steps.add(wipes ? Event.WIPE : Event.RESTART);
      script.addRun();
      if (script.oneIn(2)) {
        script.steps.add(script.oneIn(3) ? Event.REVIVE_WIPED : Event.REVIVE);
        script.addRun();
      }
    }
    return script.steps;
  }

  /** The same, with a reset of the offsets between any two of its first steps. */
  static List<Step> withAReset(long seed, int runs) {
    List<Step> steps = of(seed, runs);
    steps.add(new SplittableRandom(~seed).nextInt(Math.min(100, steps.size())), Event.RESET);
    return steps;
  }

  /** Some runs are very short, and many begin in the past, before stream time has caught up. */
  private void addRun() {
    int records = oneIn(5) ? random.nextInt(3) : random.nextInt(20, 80);
    int lateRecords = oneIn(3) ? 0 : random.nextInt(8);
    long lateMs = random.nextLong(3 * SEGMENT_MS);
    for (int i = 0; i < records; i++) {
      nowMs += oneIn(100) ? random.nextLong(4 * SEGMENT_MS) : random.nextLong(2500);
      lastMs = Math.max(0, i < lateRecords ? nowMs - lateMs + random.nextLong(9000) : someTime());
      steps.add(
          new Send(
              random.nextBoolean() ? "left" : "right",
              oneIn(40) ? null : KEYS.get(random.nextInt(KEYS.size())),
              oneIn(12) ? null : Integer.toString(steps.size()),
              lastMs));
      if (oneIn(25)) {
        steps.add(Event.COMMIT);
      }
    }
  }

  private long someTime() {
    if (oneIn(400)) {
      return nowMs + 1000 * SEGMENT_MS;
    }
    return switch (random.nextInt(20)) {
      case 0 -> oneIn(4) ? random.nextInt(2) : nowMs - random.nextLong(5 * SEGMENT_MS);
      case 1, 2 -> nowMs / SEGMENT_MS * SEGMENT_MS + random.nextInt(-1, 2);
      case 3, 4, 5 -> (nowMs / 10_000 - random.nextInt(9)) * 10_000 + random.nextInt(-1, 2);
      case 6, 7, 8 -> lastMs;
      case 9, 10, 11, 12 -> nowMs - random.nextLong(SEGMENT_MS);
      default -> nowMs;
    };
  }

  private boolean oneIn(int chances) {
    return random.nextInt(chances) == 0;
  }
}
