package io.packtree.internal.engine.database;

import io.packtree.internal.engine.btree.PinnedPages;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.Pin;
import io.packtree.internal.engine.cache.StoreLock;
import io.packtree.internal.engine.checkpoint.Storage;
import io.packtree.internal.engine.policy.Step;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Does one kind of {@link Step}, for whichever thread asks: a background thread, a checkpoint, or a
 * writer that has to be slowed down. They take turns, and the turn comes before the store's lock.
 */
final class Worker {
  private static final String STEP_ENDED = "The step has ended";

  /** About as long as a step takes. */
  private static final long PATIENCE_NANOS = 3_000_000;

  private final Storage storage;
  private final FailureGuard guard;
  private final Planner planner;
  private final Supplier<Engine> engine;

  /** Fair, so that a writer waits for one step only. */
  private final ReentrantLock turn = new ReentrantLock(true);

  interface Planner {
    @Nullable Step next(boolean isForWriter);
  }

  private record Planned(Step step, Pin pin, Map<Integer, Page> dictionaries) {}

  Worker(Storage storage, FailureGuard guard, Planner planner, Supplier<Engine> engine) {
    this.storage = storage;
    this.guard = guard;
    this.planner = planner;
    this.engine = engine;
  }

  /** Runs an action while no step is under way. */
  void between(Runnable action) {
    turn.lock();
    try {
      action.run();
    } finally {
      turn.unlock();
    }
  }

  /** Returns false if there was nothing to do. The caller must not hold the store's lock. */
  boolean step() {
    turn.lock();
    return stepAndEndTurn(false, true);
  }

  /** The same, but false too if a step is under way. The caller may hold the store's lock. */
  boolean stepIfFree() {
    return turn.tryLock() && stepAndEndTurn(true, true);
  }

  /**
   * Does a step, or waits for the one under way, which holds the caller back just as well. Unless
   * the backlog is at its limit, it leaves a long step to the background, and waits only briefly.
   */
  boolean help(boolean isAtLimit) {
    if (turn.tryLock()) {
      return stepAndEndTurn(true, isAtLimit);
    }
    if (isAtLimit) {
      between(() -> {});
    } else {
      LockSupport.parkNanos(PATIENCE_NANOS);
    }
    return true;
  }

  private boolean stepAndEndTurn(boolean isForWriter, boolean mayBeLong) {
    try {
      Planned planned = storage.lock().get(() -> plan(isForWriter, mayBeLong));
      if (planned != null) {
        carryOut(planned);
      }
      return planned != null;
    } finally {
      turn.unlock();
    }
  }

  private @Nullable Planned plan(boolean isForWriter, boolean mayBeLong) {
    Step step = guard.isReleased() || storage.hasFailed() ? null : planner.next(isForWriter);
    return step == null || (step.isLong() && !mayBeLong)
        ? null
        : new Planned(step, storage.pager().pins().pinToRead(), engine.get().index.dictionaries());
  }

  private void carryOut(Planned planned) {
    Step step = planned.step;
    Pin pin = planned.pin;
    StoreLock lock = storage.lock();
    try {
      step.prepare(PinnedPages.forStep(storage.pager(), pin, planned.dictionaries));
    } catch (RuntimeException | Error e) {
      lock.run(
          () -> {
            storage.pager().pins().release(pin, STEP_ENDED);
            guard.failToPrepare(e);
          });
      throw e;
    }
    lock.run(
        () -> {
          storage.pager().pins().release(pin, STEP_ENDED);
          storage.checkWritable();
          guard.change(
              () -> {
                step.install();
                engine.get().stepDone();
              });
        });
  }
}
