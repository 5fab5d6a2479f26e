package io.packtree.internal.engine.database;

import io.packtree.internal.engine.btree.PinnedPages;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.Pin;
import io.packtree.internal.engine.cache.StoreLock;
import io.packtree.internal.engine.checkpoint.Storage;
import io.packtree.internal.engine.live.Step;
import io.packtree.internal.engine.policy.Activity;
import io.packtree.internal.engine.view.Version;
import java.util.Map;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * All that a database does besides answering calls, in bounded steps. The {@link Scheduler} asks
 * for them, and a writer does some itself when that falls behind. Callers must not hold the store's
 * lock. Locks are taken in this order: the turns to checkpoint, to merge and to flush, then the
 * store's.
 */
public final class Maintenance {
  private static final String STEP_ENDED = "The step has ended";

  /** A few steps take this long. Below the hard limit, a writer does not wait for longer ones. */
  private static final long PATIENCE_NANOS = 20_000_000;

  final HybridIndex index;
  final Commits commits;
  private final Storage storage;
  private final StoreLock lock;
  private final FailureGuard guard;
  private final Planner planner;
  private final FileShrinker shrinker;
  private final Object checkpointTurn = new Object();
  private final Lane flushes;
  private final Lane merges;
  private final Condition stepEnded;
  private long stalledNanos;

  /** Until then, a background thread is expected back for the next step of flushing. */
  private volatile long servedUntilNanos = System.nanoTime();

  /**
   * One kind of step. Threads take turns at it, fairly, so that a checkpoint waits for one step
   * only.
   */
  private static final class Lane {
    final ReentrantLock turn = new ReentrantLock(true);
    final Debt debt;

    Lane(Debt debt) {
      this.debt = debt;
    }
  }

  private record Planned(Step step, Pin pin, Map<Integer, Page> dictionaries) {}

  /** Reads the list of trees. Needs the store's lock. */
  Maintenance(Storage storage, FailureGuard guard, Options options, Runnable onWork) {
    Version stored = Version.ofCheckpoint(storage);
    this.storage = storage;
    this.lock = storage.lock();
    this.stepEnded = lock.newCondition();
    this.guard = guard;
    this.index = new HybridIndex(storage.pager(), options, stored, onWork);
    this.planner = index.planner;
    this.commits = new Commits(storage, index, stored);
    this.shrinker = new FileShrinker(storage, index);
    this.flushes = new Lane(planner.flushDebt);
    this.merges = new Lane(planner.mergeDebt);
  }

  /** A step of writing a frozen stage as a run. Returns false if there was none to do. */
  public boolean flush() {
    return flush(false);
  }

  private boolean flush(boolean isForWriter) {
    flushes.turn.lock();
    return stepAndEndTurn(flushes, isForWriter);
  }

  /**
   * A step of merging, of training a dictionary, or of removing deleted ranges. Returns false if
   * none is called for.
   */
  public boolean merge() {
    merges.turn.lock();
    return stepAndEndTurn(merges, false);
  }

  /** The most urgent step that no other thread is at. Returns false if there was none. */
  boolean anyStep() {
    boolean hasStepped =
        (flushes.turn.tryLock() && stepAndEndTurn(flushes, false))
            || (merges.turn.tryLock() && stepAndEndTurn(merges, false));
    if (hasStepped) {
      servedUntilNanos = System.nanoTime() + PATIENCE_NANOS;
    }
    return hasStepped;
  }

  private boolean stepAndEndTurn(Lane lane, boolean isForWriter) {
    assert !lock.isHeldByCurrentThread();
    try {
      Planned planned = lock.get(() -> plan(lane, isForWriter));
      if (planned != null) {
        prepare(lane, planned);
        lock.run(() -> install(lane, planned));
      }
      return planned != null;
    } finally {
      lane.turn.unlock();
    }
  }

  private @Nullable Planned plan(Lane lane, boolean isForWriter) {
    if (guard.isReleased() || storage.hasFailed()) {
      return null;
    }
    planner.review();
    Step step =
        lane == flushes ? planner.nextFlushStep(isForWriter) : planner.nextMergeStep(isForWriter);
    if (step == null) {
      return null;
    }
    index.trees.isMergingIntoMain |= step.replacesLeavesOfMain();
    return new Planned(
        step, storage.pager().pins().pinToRead(), index.trees.dictionaries().pages());
  }

  private void prepare(Lane lane, Planned planned) {
    try {
      planned.step.prepare(PinnedPages.forStep(storage.pager(), planned.pin, planned.dictionaries));
    } catch (RuntimeException | Error e) {
      lock.run(
          () -> {
            end(lane, planned);
            guard.failToPrepare(e);
          });
      throw e;
    }
  }

  private void install(Lane lane, Planned planned) {
    end(lane, planned);
    storage.checkWritable();
    guard.change(
        () -> {
          planned.step.install();
          planner.stepDone();
          commits.rearranged();
        });
  }

  private void end(Lane lane, Planned planned) {
    storage.pager().pins().release(planned.pin, STEP_ENDED);
    index.trees.isMergingIntoMain &= !planned.step.replacesLeavesOfMain();
    lane.debt.payStep();
    stepEnded.signalAll();
  }

  /** Makes a writer do or await the steps that it owes. It holds the store's lock once. */
  void collectDebts() {
    if (flushes.debt.isDue() || merges.debt.isDue()) {
      long startNanos = System.nanoTime();
      collect(flushes);
      collect(merges);
      stalledNanos += System.nanoTime() - startNanos;
    }
  }

  private void collect(Lane lane) {
    for (boolean more = true; more && lane.debt.isDue(); ) {
      // A writer would leave the values plain, so it gives the background a chance to flush.
      boolean isServed = lane == flushes && System.nanoTime() - servedUntilNanos < 0;
      if (!isServed && lane.turn.tryLock()) {
        more = lock.getWithout(() -> stepAndEndTurn(lane, true));
      } else {
        more = awaitStep() || lane.debt.isAtLimit();
      }
    }
  }

  /** Returns whether one ended in time. An interrupt stays set, and does not end the wait. */
  @SuppressWarnings("WaitNotInLoop") // The caller has the loop.
  private boolean awaitStep() {
    boolean wasInterrupted = Thread.interrupted();
    try {
      return stepEnded.awaitNanos(PATIENCE_NANOS) > 0;
    } catch (InterruptedException e) {
      wasInterrupted = true;
      return true;
    } finally {
      if (wasInterrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** How long writers have spent on the steps that they owed. Needs the store's lock. */
  long stalledNanos() {
    return stalledNanos;
  }

  /** Tells how the store is being used. An idle one gives up its stage, and merges more. */
  public void review(Activity activity) {
    whileOpen(
        () -> {
          if (!storage.hasFailed()) {
            planner.tick(activity);
          }
          return true;
        });
    storage.pager().writer().prepare();
  }

  /**
   * Does a step towards a smaller file, if that is called for; a quiet store tolerates less waste.
   * Returns whether to call again.
   */
  public boolean shrinkFile(boolean quiet) {
    storage.pager().writer().prepare();
    storage.pager().writer().trimFile();
    return whileOpen(
        () -> {
          if (storage.hasFailed() || storage.pager().pins().handOnSome()) {
            return !storage.hasFailed();
          }
          if (!shrinker.hasWork(quiet)) {
            return false;
          }
          guard.change(
              () -> {
                shrinker.step();
                commits.rearranged();
              });
          lock.pause();
          return true;
        });
  }

  /** Returns how many snapshots were found abandoned, and closed. */
  public int closeAbandonedSnapshots(long idleLimitMs) {
    return whileOpen(() -> storage.readers().endAbandoned(idleLimitMs));
  }

  /**
   * Whether to write the last commit out before it is due, to keep the file small. A quiet store
   * has time for syncs, and shrinks only as its old pages are let go.
   */
  public boolean needsEarlyCheckpoint() {
    return whileOpen(
        () ->
            commits.needsEarlyCheckpoint()
                || (commits.isRearrangedSinceCheckpoint()
                    && !shrinker.isUnderWay()
                    && planner.isAtRest()));
  }

  long reads() {
    return whileOpen(planner::reads);
  }

  /** Grows with every write. */
  long writes() {
    return whileOpen(planner::writes);
  }

  /** Makes the last commit durable, and returns whether it had to. */
  public boolean checkpoint() {
    return checkpoint(false);
  }

  boolean checkpoint(boolean isForWriter) {
    synchronized (checkpointTurn) {
      return whileOpen(() -> commits.checkpoint(() -> flush(isForWriter), false));
    }
  }

  /** Runs an action under the store's lock, while no step and no checkpoint is under way. */
  void alone(Runnable action) {
    synchronized (checkpointTurn) {
      merges.turn.lock();
      flushes.turn.lock();
      try {
        lock.run(action);
      } finally {
        flushes.turn.unlock();
        merges.turn.unlock();
      }
    }
  }

  /** Writes the last commit out, as fast as it can. It must run {@link #alone}. */
  void close() {
    try {
      commits.close(() -> flush(true));
    } finally {
      index.stages.close();
    }
  }

  private <T> T whileOpen(Supplier<T> action) {
    return lock.get(
        () -> {
          guard.checkOpen();
          return action.get();
        });
  }
}
