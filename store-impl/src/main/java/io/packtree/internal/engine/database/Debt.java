package io.packtree.internal.engine.database;

import io.packtree.internal.engine.policy.Policy;

/**
 * Steps of one kind that have to be done before a writer may go on. Writes add to it while the
 * background is behind, and any thread's step pays. Guarded by the store's lock.
 */
final class Debt {
  private double duty;
  private double steps;

  /** See {@link Policy#flushDuty} for the duty. */
  void charge(double newDuty, long writtenEffort, long stepEffort) {
    duty = newDuty;
    if (duty == 0) {
      steps = 0;
    } else if (writtenEffort > 0) {
      // What earlier writes were let off is not saved up for one long wait.
      steps = Math.min(steps, 1) + duty * writtenEffort / stepEffort;
    }
  }

  /** How much may be written before a step is owed. */
  long effortUntilDue(long stepEffort) {
    return duty == 0 ? Long.MAX_VALUE : (long) (Math.max(0, 1 - steps) * stepEffort / duty);
  }

  void payStep() {
    steps = Math.max(-1, steps - 1);
  }

  boolean isBehind() {
    return duty > 0;
  }

  boolean isDue() {
    return steps >= 1;
  }

  /** Whether the backlog may not grow any further, however long the writer has to wait. */
  boolean isAtLimit() {
    return duty == Policy.HARD_DUTY;
  }
}
