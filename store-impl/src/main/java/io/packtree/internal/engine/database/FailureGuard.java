package io.packtree.internal.engine.database;

import io.packtree.internal.engine.btree.TreeChecker;
import io.packtree.internal.engine.bytes.MalformedException;
import io.packtree.internal.engine.checkpoint.Storage;
import io.packtree.internal.engine.file.ClosedException;
import io.packtree.internal.engine.file.StorageException;

/**
 * Keeps callers away from a database that is closed, or whose live trees cannot be trusted because
 * a change was cut short. Guarded by the store's lock.
 */
final class FailureGuard {
  private final Storage storage;
  private boolean closed;
  private boolean released;
  private boolean failed;

  FailureGuard(Storage storage) {
    this.storage = storage;
  }

  /** Turns callers away. Returns false if it was closed already. */
  boolean close() {
    boolean wasOpen = !closed;
    closed = true;
    return wasOpen;
  }

  /** Ends the work that closing still needed. */
  void release() {
    released = true;
  }

  boolean isReleased() {
    return released;
  }

  void checkOpen() {
    storage.pager().assertLocked();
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

  /** For a change that was cut short. */
  void fail(Throwable cause) {
    failed = true;
    stopWriting(cause);
  }

  /** For a step that had changed nothing yet. One that could not read may be tried again. */
  void failToPrepare(Throwable cause) {
    if (!(cause instanceof StorageException)) {
      stopWriting(cause);
    }
  }

  /**
   * Loading a page does not verify the order of its keys, so a file that is wrong behind its
   * checksums may first show as a change that trips. The checkpoint tells that from a fault of
   * ours.
   */
  private void stopWriting(Throwable cause) {
    storage.fail(cause);
    if (!(cause instanceof StorageException || cause instanceof Error)) {
      reportingDamage(() -> TreeChecker.checkDurableTrees(storage));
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
}
