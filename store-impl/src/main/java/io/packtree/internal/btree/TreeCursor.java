package io.packtree.internal.btree;

import io.packtree.internal.cache.Page;
import io.packtree.internal.leaf.Leaf;
import io.packtree.internal.leaf.LeafCursor;
import org.jspecify.annotations.Nullable;

/** The entries of one tree, from a key on. The tree must not change meanwhile. */
public final class TreeCursor implements EntrySource {
  private final LeafWalk leaves;
  private final LeafCursor entries;
  private final byte @Nullable [] start;
  private boolean started;

  public TreeCursor(PageSource pages, Page root, byte @Nullable [] start, boolean forward) {
    this.leaves = new LeafWalk(pages, root, forward);
    this.entries = new LeafCursor(forward);
    this.start = start;
  }

  @Override
  public boolean next() {
    return (started ? entries.advance() : begin()) || enterNextLeaf();
  }

  private boolean begin() {
    started = true;
    return entries.seek(leaves.seek(start), start);
  }

  private boolean enterNextLeaf() {
    for (Leaf leaf = leaves.next(); leaf != null; leaf = leaves.next()) {
      if (entries.seek(leaf, null)) {
        return true;
      }
    }
    return false;
  }

  @Override
  public byte[] key() {
    return entries.key();
  }

  @Override
  public byte[] value() {
    return entries.value();
  }
}
