package io.packtree.internal.database;

import io.packtree.internal.checkpoint.Commit;
import io.packtree.internal.checkpoint.Root;
import io.packtree.internal.checkpoint.Storage;
import io.packtree.internal.hybrid.HybridIndex;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How the live trees stand to the last commit. Every method needs the store's lock. */
final class Commits {
  private final Storage storage;
  private final HybridIndex index;

  private long writes;
  private long writesAtCommit;
  private boolean hasTentativeWrites;

  /** The trees before the first tentative write, if a restore had taken them past the commit. */
  private @Nullable List<Root> restored;

  /** False after a crash, until a commit shows that the lost writes have been made up for. */
  private boolean lastCommitIsCurrent;

  Commits(Storage storage, HybridIndex index) {
    this.storage = storage;
    this.index = index;
    this.lastCommitIsCurrent = storage.isClosedCleanly();
  }

  long writes() {
    return writes;
  }

  boolean hasUncommittedWrites() {
    return writes != writesAtCommit;
  }

  boolean hasTentativeWrites() {
    return hasTentativeWrites;
  }

  boolean hasLostWrites() {
    return !lastCommitIsCurrent;
  }

  boolean hasNews(byte[] metadata) {
    return hasUncommittedWrites() || !Arrays.equals(metadata, storage.lastCommit().metadata());
  }

  void beginWrite() {
    storage.checkWritable();
    if (storage.isClosedCleanly()) {
      storage.setClosedCleanly(false);
    }
    writes++;
  }

  /**
   * Must come before the first put since a commit. What was restored until now is committed data,
   * though no commit may have said so yet, and stays visible as such.
   */
  void beginTentativeWrites() {
    if (hasUncommittedWrites()) {
      index.prepareRead();
      restored = index.roots();
      storage.readers().regardLivePagesAsCommitted();
    }
    hasTentativeWrites = true;
  }

  /** The state before the tentative writes. */
  Snapshot committedSnapshot() {
    return new Snapshot(storage, restored != null ? restored : storage.lastCommit().roots(), true);
  }

  /** The stage must be empty. */
  void commit(byte[] metadata, long timeMs) {
    storage.checkWritable();
    storage.commit(new Commit(index.roots(), metadata.clone(), timeMs));
    writesAtCommit = writes;
    hasTentativeWrites = false;
    restored = null;
    lastCommitIsCurrent = true;
  }

  /**
   * An idle store gets no further commit, so when its pages were rearranged, its last one is made
   * again with the new pages. Otherwise the old ones would be kept for ever.
   */
  void renewIfRearranged() {
    Commit last = storage.lastCommit();
    if (!hasUncommittedWrites() && !last.roots().isEmpty() && !last.roots().equals(index.roots())) {
      storage.commit(new Commit(index.roots(), last.metadata(), last.timeMs()));
    }
  }

  /** Returns whether there was anything to write. It lets go of the lock meanwhile. */
  boolean checkpoint(boolean closingCleanly) {
    if (!storage.needsCheckpoint()) {
      return false;
    }
    storage.checkWritable();
    try {
      storage.checkpoint(closingCleanly);
      return true;
    } catch (RuntimeException | Error e) {
      storage.fail(e);
      throw e;
    }
  }

  /** Writes the last commit out, and notes in the file whether anything is dropped. */
  void close() {
    boolean nothingIsLost = lastCommitIsCurrent && !hasUncommittedWrites();
    if (!checkpoint(nothingIsLost) && !storage.hasFailed()) {
      storage.setClosedCleanly(nothingIsLost);
    }
  }
}
