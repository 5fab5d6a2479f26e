package io.packtree.internal.engine.cache;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Guards one store's live trees, stage and cache. A thread waits for one such lock at most. */
public final class StoreLock extends ReentrantLock {
  private static final long serialVersionUID = 1;
  private static final int MAX_YIELDS = 200;

  /** Most holders are done sooner than a parked thread could be woken. */
  private static final long SPIN_NANOS =
      Runtime.getRuntime().availableProcessors() > 1 ? 100_000 : 0;

  @Override
  public void lock() {
    if (!tryLock()) {
      await();
    }
  }

  private void await() {
    if (!spin()) {
      super.lock();
    }
  }

  private boolean spin() {
    for (long start = System.nanoTime(); System.nanoTime() - start < SPIN_NANOS; ) {
      if (!isLocked() && tryLock()) {
        return true;
      }
      Thread.onSpinWait();
    }
    return false;
  }

  /** Returns whether it got the lock in time. An interrupt ends the wait, and stays set. */
  public boolean tryLockWithin(long patienceMs) {
    try {
      return tryLock() || tryLock(patienceMs, TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  public void run(Runnable action) {
    lock();
    try {
      action.run();
    } finally {
      unlock();
    }
  }

  public <T extends @Nullable Object> T get(Supplier<T> action) {
    lock();
    try {
      return action.get();
    } finally {
      unlock();
    }
  }

  /** Lets go of the lock, which is held once, for as long as the action takes. */
  public void runWithout(Runnable action) {
    unlock();
    try {
      action.run();
    } finally {
      lock();
    }
  }

  public <T> T getWithout(Supplier<T> action) {
    unlock();
    try {
      return action.get();
    } finally {
      lock();
    }
  }

  /** Lets waiting threads have a turn, between the steps of long work. */
  public void pause() {
    unlock();
    // The lock is unfair, for speed: taking it again at once would beat whoever waits.
    yieldProcessor();
    for (int i = 0; i < MAX_YIELDS && hasQueuedThreads() && !isLocked(); i++) {
      yieldProcessor();
    }
    lock();
  }

  @SuppressWarnings("ThreadPriorityCheck") // Only latency depends on it.
  private static void yieldProcessor() {
    Thread.yield();
  }
}
