package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.entry.Entries.TOMBSTONE;

import io.packtree.internal.engine.entry.EntrySource;
import io.packtree.internal.engine.file.ClosedException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The entries of a snapshot within a range. For one thread at a time. */
public final class Cursor {
  private static final byte[] NONE = {};

  private final Snapshot snapshot;
  private final Supplier<EntrySource> opener;

  /** Opened on first use, so that making a cursor reads nothing and cannot fail. */
  private @Nullable EntrySource source;

  private boolean ended;
  private byte[] key = NONE;
  private byte[] value = NONE;

  /** Thrown again on every call: to go on would silently skip the page that could not be read. */
  private @Nullable RuntimeException failure;

  Cursor(Snapshot snapshot, Supplier<EntrySource> opener) {
    this.snapshot = snapshot;
    this.opener = opener;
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
    int tombstones = 0;
    try {
      if (source == null) {
        source = opener.get();
      }
      while (!ended && source.next()) {
        value = source.value(snapshot.pages);
        if (value != TOMBSTONE && !snapshot.horizon.hides(value)) {
          key = source.key();
          return true;
        }
        tombstones += value == TOMBSTONE ? 1 : 0;
      }
    } catch (RuntimeException e) {
      snapshot.checkOpen();
      failure = e;
      throw e;
    } finally {
      if (tombstones > 0) {
        snapshot.pages.pager.tombstonesPassed().add(tombstones);
      }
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
