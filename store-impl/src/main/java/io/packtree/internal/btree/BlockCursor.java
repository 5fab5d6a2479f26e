package io.packtree.internal.btree;

import io.packtree.internal.cache.Page;
import io.packtree.internal.leaf.Entries;
import io.packtree.internal.leaf.Leaf;
import org.jspecify.annotations.Nullable;

/** Walks one tree in decoded blocks, whose entries can be compared and copied in place. */
public final class BlockCursor {
  /** The current entry is at {@link #index}. */
  public final Entries entries = new Entries();

  public int index;

  private final LeafWalk leaves;
  private final int step;
  private @Nullable Leaf leaf;
  private int block;

  /** Starts at the key, or at the nearest entry beyond it; without a key, at the near end. */
  public BlockCursor(PageSource pages, Page root, byte @Nullable [] start, boolean forward) {
    step = forward ? 1 : -1;
    leaves = new LeafWalk(pages, root, forward);
    Leaf first = leaves.seek(start);
    leaf = first;
    if (start == null || first.entries() == 0) {
      enter(nearestBlock(first));
      return;
    }
    enter(first.blockFor(start));
    int found = first.search(block, start);
    index = found >= 0 ? found : forward ? ~found : ~found - 1;
    if (!isInBlock(index)) {
      enter(block + step);
    }
  }

  public boolean hasEnded() {
    return leaf == null;
  }

  /** Whether {@link #advance} will replace the {@link #entries}. */
  public boolean isAtEndOfBlock() {
    return !isInBlock(index + step);
  }

  public void advance() {
    if (isAtEndOfBlock()) {
      enter(block + step);
    } else {
      index += step;
    }
  }

  private boolean isInBlock(int position) {
    return position >= 0 && position < entries.size();
  }

  private int nearestBlock(Leaf entered) {
    return step > 0 ? 0 : entered.blocks() - 1;
  }

  private void enter(int target) {
    while (leaf != null && (target < 0 || target >= leaf.blocks())) {
      leaf = leaves.next();
      target = leaf == null ? 0 : nearestBlock(leaf);
    }
    if (leaf != null) {
      block = target;
      leaf.decode(block, entries);
      index = step > 0 ? 0 : entries.size() - 1;
    }
  }
}
