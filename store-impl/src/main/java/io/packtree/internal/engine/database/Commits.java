package io.packtree.internal.engine.database;

import io.packtree.internal.engine.cache.Pin;
import io.packtree.internal.engine.checkpoint.Commit;
import io.packtree.internal.engine.checkpoint.Storage;
import io.packtree.internal.engine.file.StorageException;
import io.packtree.internal.engine.view.Version;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** How the live contents stand to the last commit. Guarded by the store's lock. */
final class Commits {
  /** A checkpoint costs two syncs, which less than this is not worth. */
  private static final long SMALLEST_EARLY_CHECKPOINT_BYTES = 256 << 10;

  private final Storage storage;
  private final HybridIndex index;
  private Version committed;
  private long writes;
  private long writesAtCommit;
  private boolean hasTentativeWrites;
  private boolean isRearranged;
  private long replacedAtCommit;
  private long replacedAtCheckpoint;

  /** The contents before the first tentative write, if a restore had taken them past the commit. */
  private @Nullable Restored restored;

  /** False after a crash, until a commit shows that the lost writes have been made up for. */
  private boolean lastCommitIsCurrent;

  private record Restored(Version version, Pin pin) {}

  Commits(Storage storage, HybridIndex index, Version stored) {
    this.storage = storage;
    this.index = index;
    this.committed = stored;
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

  /** For a write that follows another with no commit between them. */
  void countWrite() {
    writes++;
  }

  /**
   * Must come before the first put since a commit. What was restored until now is committed data,
   * though no commit may have said so yet, and stays visible as such.
   */
  void beginTentativeWrites() {
    if (hasUncommittedWrites()) {
      index.drainIfSmall();
      index.stages.freezeAll();
      restored = new Restored(index.version(), storage.pager().pins().pin());
    }
    hasTentativeWrites = true;
  }

  /** The state before the tentative writes. */
  Snapshot committedSnapshot() {
    return restored == null
        ? new Snapshot(storage, committed.refreshed(), storage.pinLastCommit())
        : new Snapshot(
            storage, restored.version.refreshed(), storage.pager().pins().duplicate(restored.pin));
  }

  void commit(byte[] metadata, long timeMs) {
    storage.checkWritable();
    commit(new Commit(metadata.clone(), timeMs));
    writesAtCommit = writes;
    hasTentativeWrites = false;
    lastCommitIsCurrent = true;
    if (restored != null) {
      storage.readers().close(restored.pin);
      restored = null;
    }
  }

  private void commit(Commit commit) {
    committed = index.commit();
    replacedAtCommit = index.trees.replacedBytes;
    storage.commit(commit);
  }

  /**
   * An idle store gets no further commit, so when its pages were rearranged, its last one is made
   * again with the new pages. Otherwise the old ones would be kept for ever.
   */
  void rearranged() {
    if (!hasUncommittedWrites() && storage.lastCommit().exists()) {
      commit(storage.lastCommit());
      isRearranged = true;
    }
  }

  boolean isRearrangedSinceCheckpoint() {
    return isRearranged;
  }

  /**
   * The checkpoint on disk keeps every page that has been replaced since, so it should not fall far
   * behind. It is cheapest just after the stage was frozen, and may wait a while for that.
   */
  boolean needsEarlyCheckpoint() {
    long gain = replacedAtCommit - replacedAtCheckpoint;
    return gain > SMALLEST_EARLY_CHECKPOINT_BYTES
        && gain > index.trees.liveBytes() / (index.stages.lastCommitIsFrozen() ? 32 : 10);
  }

  /**
   * Returns whether there was anything to write. It lets go of the lock meanwhile.
   *
   * @param flush does a step of flushing, and returns false if there is none
   */
  boolean checkpoint(BooleanSupplier flush, boolean closingCleanly) {
    if (!storage.needsCheckpoint()) {
      return false;
    }
    storage.checkWritable();
    try {
      index.stages.freezeCommitted();
      if (!hasUncommittedWrites()) {
        // The commit is then renewed with the result, which may be one tree instead of several.
        Version frozen = committed;
        storage.lock().runWithout(() -> flushed(frozen, flush));
        index.stages.freezeCommitted();
      }
      Version version = committed;
      replacedAtCheckpoint = replacedAtCommit;
      isRearranged = false;
      storage.checkpoint(() -> flushed(version, flush).roots(), closingCleanly);
      return true;
    } catch (RuntimeException | Error e) {
      // A failed write has stopped the store already, and a failed read can be tried again.
      if (!(e instanceof StorageException)) {
        storage.fail(e);
      }
      throw e;
    }
  }

  private Version flushed(Version version, BooleanSupplier flush) {
    while (!version.refreshed().isAllInTrees()) {
      boolean hadStep = flush.getAsBoolean();
      storage.checkWritable();
      if (!hadStep && !version.refreshed().isAllInTrees()) {
        throw new IllegalStateException("A slice of the commit is not queued for flushing");
      }
    }
    return version.refreshed();
  }

  /** Writes the last commit out, and notes in the file whether anything is dropped. */
  void close(BooleanSupplier flush) {
    if (storage.hasFailed() && storage.lastCommit().equals(storage.durableCommit())) {
      // Only its pages were rearranged since.
      return;
    }
    boolean nothingIsLost = lastCommitIsCurrent && !hasUncommittedWrites();
    if (!checkpoint(flush, nothingIsLost)) {
      storage.setClosedCleanly(nothingIsLost);
    }
  }
}
