package io.packtree.internal.database;

import io.packtree.internal.btree.TreeChecker;
import io.packtree.internal.checkpoint.Storage;
import io.packtree.internal.file.ClosedException;
import io.packtree.internal.file.MalformedException;
import io.packtree.internal.file.StorageException;

/**
 * Keeps callers away from a database that is closed, or whose live trees cannot be trusted because
 * a change was cut short. Every method needs the store's lock.
 */
final class FailureGuard {
  private final Storage storage;
  private boolean closed;
  private boolean failed;

  FailureGuard(Storage storage) {
    this.storage = storage;
  }

  /** Returns false if it was closed already. */
  boolean close() {
    boolean wasOpen = !closed;
    closed = true;
    return wasOpen;
  }

  void checkOpen() {
    if (closed) {
      throw new ClosedException("The store is closed");
    }
  }

  void checkReadable() {
    checkOpen();
    if (failed) {
      storage.checkWritable();
    }
  }

  void checkWritable() {
    checkOpen();
    storage.checkWritable();
  }

  /** Runs a change to the trees. The hot paths spell this out, to allocate nothing. */
  void change(Runnable change) {
    try {
      change.run();
      storage.pager().evictToBudget();
    } catch (RuntimeException | Error e) {
      fail(e);
      throw e;
    }
  }

  /**
   * Loading a page does not verify the order of its keys, so a file that is wrong behind its
   * checksums may first show as a change that trips. The last commit tells that from a fault of
   * ours.
   */
  void fail(Throwable cause) {
    if (closed) {
      return;
    }
    failed = true;
    storage.fail(cause);
    if (!(cause instanceof StorageException || cause instanceof Error)) {
      reportingDamage(() -> TreeChecker.checkTrees(storage, storage.lastCommit().roots()));
      storage.checkWritable();
    }
  }

  void reportingDamage(Runnable check) {
    try {
      check.run();
    } catch (MalformedException e) {
      throw storage.pager().damaged(e);
    }
  }

  /** Lets other threads in between two steps of long work. Returns whether to go on. */
  boolean pause() {
    storage.lock().pause();
    checkOpen();
    return !storage.hasFailed();
  }
}
