package io.packtree.internal.engine.database;

import io.packtree.internal.engine.checkpoint.Storage;
import org.jspecify.annotations.Nullable;

/**
 * Shrinks a file that has become much larger than its data. A pass dirties the pages in the file's
 * tail; they are then written to holes further down, and the tail is cut off once a checkpoint no
 * longer needs it. Guarded by the store's lock.
 */
final class FileShrinker {
  private static final long SMALLEST_GAIN_BYTES = 32 << 10;

  /** A file under steady overwrites holds two versions of its data, and should be left alone. */
  private static final double BUSY_RATIO = 2.5;

  private static final double QUIET_RATIO = 1 + 1.0 / 64;

  /** Holes may be too small for the pages that want them, so trying again can be futile. */
  private static final int PASSES_WITHOUT_NEWS = 3;

  private final Storage storage;
  private final HybridIndex index;

  // The pass under way, if there is a next key.
  private byte @Nullable [] nextKey;
  private int treeIndex;
  private long tailAddress;

  private int passesLeft = PASSES_WITHOUT_NEWS;
  private long earliestCheckpoint;
  private long mostOccupiedBytes;
  private long occupiedAtLastPass;
  private long writesAtLastPass;

  FileShrinker(Storage storage, HybridIndex index) {
    this.storage = storage;
    this.index = index;
  }

  /** Starts a pass if one is called for. Returns whether one is under way. */
  boolean hasWork(boolean quiet) {
    if (nextKey != null) {
      return true;
    }
    long occupied = storage.occupiedBytes();
    mostOccupiedBytes = Math.max(mostOccupiedBytes, occupied);
    boolean muchWasFreed = occupied < mostOccupiedBytes / 2;
    if (!quiet
        || index.planner.writes() != writesAtLastPass
        || occupied < occupiedAtLastPass / 16 * 15) {
      passesLeft = PASSES_WITHOUT_NEWS;
    }
    boolean lastPassIsDurable = storage.checkpoints() >= earliestCheckpoint;
    if (storage.fileBytes() <= occupied * (quiet ? QUIET_RATIO : BUSY_RATIO) + SMALLEST_GAIN_BYTES
        || passesLeft == 0
        || !(lastPassIsDurable || muchWasFreed)) {
      return false;
    }
    passesLeft--;
    mostOccupiedBytes = occupied;
    occupiedAtLastPass = occupied;
    writesAtLastPass = index.planner.writes();
    tailAddress = occupied + occupied / (quiet ? 256 : 4);
    treeIndex = 0;
    nextKey = new byte[0];
    storage.pager().writer().fillFromTheFront();
    return true;
  }

  boolean isUnderWay() {
    return nextKey != null;
  }

  /** Does a bounded part of the pass. */
  void step() {

    if (nextKey != null && treeIndex <= index.trees.runs().size()) {
      nextKey = index.trees.relocate(treeIndex, nextKey, tailAddress);
      if (nextKey == null && ++treeIndex <= index.trees.runs().size()) {
        nextKey = new byte[0];
      }
    } else {
      nextKey = null;
    }
    earliestCheckpoint = storage.checkpoints() + 1;
  }
}
