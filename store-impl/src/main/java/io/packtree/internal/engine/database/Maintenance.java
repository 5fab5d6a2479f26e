package io.packtree.internal.engine.database;

import io.packtree.internal.engine.cache.StoreLock;
import io.packtree.internal.engine.checkpoint.Storage;
import io.packtree.internal.engine.policy.Activity;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/**
 * All that a database does besides answering calls, in bounded steps. A {@link Housekeeper} asks
 * for them, and a writer does some itself when that falls behind. Callers must not hold the store's
 * lock. Locks are taken in this order: the turns to checkpoint, to merge and to flush, then the
 * store's.
 */
public final class Maintenance {
  private final Storage storage;
  private final StoreLock lock;
  private final FailureGuard guard;
  private final Supplier<Engine> engine;
  private final Object checkpointTurn = new Object();
  private final Worker merges;
  private final Worker flushes;
  private final AtomicLong stalledNanos = new AtomicLong();
  private volatile Runnable listener = () -> {};

  Maintenance(Storage storage, FailureGuard guard, Supplier<Engine> engine) {
    this.storage = storage;
    this.lock = storage.lock();
    this.guard = guard;
    this.engine = engine;

    this.merges =
        new Worker(
            storage, guard, isForWriter -> engine.get().index.nextMergeStep(isForWriter), engine);
    this.flushes = new Worker(storage, guard, unused -> engine.get().index.nextFlushStep(), engine);
  }

  /**
   * The listener runs under the store's lock, whenever there may be something to flush or merge.
   */
  void onWork(Runnable newListener) {
    listener = newListener;
  }

  void announceWork() {
    listener.run();
  }

  /** A step of writing a frozen stage as a run. Returns false if there was none to do. */
  public boolean flush() {
    return flushes.step();
  }

  /**
   * A step of merging, of training a dictionary, or of removing deleted ranges. Returns false if
   * none is called for.
   */
  public boolean merge() {
    return merges.step();
  }

  /** Tells how the store is being used. An idle one gives up its stage, and merges more. */
  public void review(Activity activity) {
    whileOpen(
        () -> {
          if (!storage.hasFailed()) {
            engine.get().index.review(activity);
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
          FileShrinker shrinker = engine.get().shrinker;
          if (!shrinker.hasWork(quiet)) {
            return false;
          }
          guard.change(
              () -> {
                shrinker.step();
                engine.get().commits.rearranged();
              });
          lock.pause();
          return true;
        });
  }

  /** Returns how many snapshots were found abandoned, and closed. */
  public int closeAbandonedSnapshots(long idleLimitMs) {
    return whileOpen(() -> storage.readers().endAbandoned(idleLimitMs));
  }

  /** Whether to write the last commit out before it is due, to keep the file small. */
  public boolean needsEarlyCheckpoint() {
    return whileOpen(() -> engine.get().needsEarlyCheckpoint());
  }

  /** Whether a failure has ended all writing. */
  boolean hasStopped() {
    return storage.hasFailed();
  }

  /** Grows with every write. */
  long writes() {
    return whileOpen(() -> engine.get().index.writes());
  }

  boolean checkpoint() {
    synchronized (checkpointTurn) {
      return whileOpen(
          () -> storage.needsCheckpoint() && engine.get().commits.checkpoint(this::flush, false));
    }
  }

  /** Makes a writer do the steps that it owes. It holds the store's lock once, and keeps it. */
  void payDebts(HybridIndex index) {
    long flushSteps = index.flushDebt().takeSteps();
    long mergeSteps = index.mergeDebt().takeSteps();
    boolean flushesAtLimit = index.flushDebt().isAtLimit();
    boolean mergesAtLimit = index.mergeDebt().isAtLimit();
    long startNanos = System.nanoTime();
    lock.runWithout(
        () -> {
          help(flushes, flushSteps, flushesAtLimit);
          help(merges, mergeSteps, mergesAtLimit);
        });
    stalledNanos.addAndGet(System.nanoTime() - startNanos);
  }

  private static void help(Worker worker, long steps, boolean isAtLimit) {
    for (long left = steps; left > 0 && worker.help(isAtLimit); ) {
      left--;
    }
  }

  /** How long writers have spent on the steps that they owed. */
  long stalledNanos() {
    return stalledNanos.get();
  }

  /**
   * Flushes all that is frozen, unless another thread is at it. It lets go of the lock if it can.
   */
  void flushIfFree() {
    Runnable flushAll =
        () -> {
          for (boolean more = true; more; ) {
            more = flushes.stepIfFree();
          }
        };
    if (lock.getHoldCount() == 1) {
      lock.runWithout(flushAll);
    } else {
      flushAll.run();
    }
  }

  /** Runs an action under the store's lock, while no step and no checkpoint is under way. */
  void alone(Runnable action) {
    synchronized (checkpointTurn) {
      merges.between(() -> flushes.between(() -> lock.run(action)));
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
