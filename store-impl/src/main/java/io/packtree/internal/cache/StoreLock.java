package io.packtree.internal.cache;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;

/** Guards one store's live tree, cache and free space. A thread waits for one such lock at most. */
public final class StoreLock extends ReentrantLock {
  private static final long serialVersionUID = 1;
  private static final int MAX_YIELDS = 200;

  /** Returns whether it got the lock in time. An interrupt ends the wait, and stays set. */
  public boolean tryLockWithin(long patienceMs) {
    try {
      return tryLock() || tryLock(patienceMs, TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  /** Lets waiting threads have a turn, between the steps of long work. */
  public void pause() {
    if (!hasQueuedThreads()) {
      return;
    }
    unlock();
    // The lock is unfair, for speed: taking it again at once would beat the thread just woken.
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
