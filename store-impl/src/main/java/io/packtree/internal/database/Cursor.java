package io.packtree.internal.database;

import io.packtree.internal.btree.EntrySource;
import io.packtree.internal.btree.KeyRange;
import io.packtree.internal.file.ClosedException;
import io.packtree.internal.leaf.Entries;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The entries of a snapshot within a range. For one thread at a time. */
public final class Cursor {
  private static final byte[] NONE = {};

  private final Snapshot snapshot;
  private final Supplier<EntrySource> opener;
  private final KeyRange range;
  private final boolean forward;

  /** Opened on first use, so that making a cursor reads nothing and cannot fail. */
  private @Nullable EntrySource source;

  private boolean ended;
  private byte[] key = NONE;
  private byte[] value = NONE;

  /** Thrown again on every call: to go on would silently skip the page that could not be read. */
  private @Nullable RuntimeException failure;

  Cursor(Snapshot snapshot, Supplier<EntrySource> opener, KeyRange range, boolean forward) {
    this.snapshot = snapshot;
    this.opener = opener;
    this.range = range;
    this.forward = forward;
  }

  /**
   * Moves to the first or the next entry, and returns false if there is none.
   *
   * @throws ClosedException if the snapshot or its store has been closed
   */
  public boolean next() {
    snapshot.checkOpen();
    if (failure != null) {
      throw failure;
    }
    try {
      if (source == null) {
        source = opener.get();
      }
      while (!ended && source.next()) {
        byte[] candidate = source.key();
        if (forward ? range.endsBefore(candidate) : range.startsAfter(candidate)) {
          break;
        }
        // Going backward starts at the high end itself, which is not in the range.
        if (forward || !range.endsBefore(candidate)) {
          key = candidate;
          value = source.value();
          if (value != Entries.TOMBSTONE) {
            return true;
          }
        }
      }
    } catch (RuntimeException e) {
      failure = e;
      throw e;
    }
    ended = true;
    return false;
  }

  /** The caller may keep or change the array. */
  public byte[] key() {
    return key;
  }

  /** The caller may keep or change the array. */
  public byte[] value() {
    return value;
  }
}
