package io.packtree.benchmarks.measure;

/** Work ends after so many steps or so much time, whichever comes first. */
public record Limit(long steps, long durationNs) {
  public static Limit ofSteps(long steps) {
    return new Limit(steps, Long.MAX_VALUE);
  }

  public static Limit ofTime(long durationNs) {
    return new Limit(Long.MAX_VALUE, durationNs);
  }
}
