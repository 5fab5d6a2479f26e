package io.packtree.internal.storage;

import java.util.concurrent.locks.ReentrantLock;

/** Guards one store's live tree, cache and free space. A thread waits for one such lock at most. */
public final class StoreLock extends ReentrantLock {
  private static final long serialVersionUID = 1;
  private static final int MAX_YIELDS = 200;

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
