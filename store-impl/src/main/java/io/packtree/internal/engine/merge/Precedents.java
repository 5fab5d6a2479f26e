package io.packtree.internal.engine.merge;

import io.packtree.codecs.internal.values.Precedent;
import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.bytes.MalformedException;
import io.packtree.internal.engine.dictionary.Dictionary;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.view.Version;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Finds the values that new ones replace, for as long as those turn out to have codes to copy. For
 * one step of a flush.
 */
final class Precedents {
  /** Compressing a shorter value takes no longer than finding the older one does. */
  private static final int SHORTEST_BYTES = 1024;

  /** While none is found, only one value in so many is looked up. */
  private static final int VALUES_A_TRY = 16;

  private final Version older;
  private final PageSource pinned;
  private int missesInARow;
  private boolean isCompressed;

  Precedents(Version older, PageSource pinned) {
    this.older = older;
    this.pinned = pinned;
  }

  @Nullable Precedent of(Entries entries, int index, Dictionary newest) {
    if (entries.valueLength(index) < SHORTEST_BYTES) {
      return null;
    }
    boolean tries = missesInARow < VALUES_A_TRY || missesInARow % VALUES_A_TRY == 0;
    Precedent found = tries ? find(entries, index, newest) : null;
    missesInARow = found == null ? missesInARow + 1 : 0;
    return found;
  }

  private @Nullable Precedent find(Entries entries, int index, Dictionary newest) {
    isCompressed = false;
    byte[] stored = older.get(pinned, entries.key(index), this::leaveCompressed);
    int at = entries.valueAt(index);
    try {
      return stored != null && isCompressed
          ? newest.precedent(stored, entries.data(), at, at + entries.valueLength(index))
          : null;
    } catch (MalformedException e) {
      throw pinned.pager.damaged(e);
    }
  }

  private byte[] leaveCompressed(byte[] bytes, int from, int to) {
    isCompressed = true;
    return Arrays.copyOfRange(bytes, from, to);
  }
}
