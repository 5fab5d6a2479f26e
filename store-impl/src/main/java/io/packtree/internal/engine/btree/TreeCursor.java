package io.packtree.internal.engine.btree;

import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.entry.Decompressor;
import io.packtree.internal.engine.entry.EntrySource;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.leaf.LeafCursor;
import org.jspecify.annotations.Nullable;

/** The entries of one tree within a range. The tree must not change meanwhile. */
public final class TreeCursor implements EntrySource {
  private final LeafWalk leaves;
  private final LeafCursor entries;
  private final KeyRange range;
  private final boolean forward;
  private boolean started;
  private long leavesPassed;
  private byte[] key = {};
  private boolean isCompressed;

  /** Set while the cursor is at a large leaf, which it does not hold. */
  private byte @Nullable [] largeKey;

  public TreeCursor(PageSource pages, Page root, KeyRange range, boolean forward) {
    this.leaves = new LeafWalk(pages, root, forward);
    this.entries = new LeafCursor(forward);
    this.range = range;
    this.forward = forward;
  }

  @Override
  public boolean next() {
    if (!((started && advance()) || nextLeaf())) {
      return false;
    }
    key = currentKey();
    return !(forward ? range.endsBefore(key) : range.startsAfter(key));
  }

  private boolean nextLeaf() {
    return (!started && begin()) || enterNextLeaf();
  }

  private boolean begin() {
    started = true;
    leaves.seek(range);
    boolean found = leaves.mayIntersect(range) && enterLeaf(forward ? range.low() : range.high());
    // Going backward may start at the high end itself, which is not in the range.
    return found && (forward || !range.endsBefore(currentKey()) || advance());
  }

  private boolean enterLeaf(byte @Nullable [] from) {
    byte[] large = leaves.keyIfLarge();
    largeKey = large;
    if (large == null) {
      return entries.seek(leaves.leaf(), from);
    }
    return from == null || ByteArrays.compare(large, from) * (forward ? 1 : -1) >= 0;
  }

  private boolean advance() {
    return largeKey == null && entries.advance();
  }

  private byte[] currentKey() {
    return largeKey == null ? entries.key() : largeKey.clone();
  }

  private boolean enterNextLeaf() {
    while (leaves.advanceWithin(range)) {
      // Only the leaves at the two ends can lack a key of the range, and short ranges have no
      // others.
      if ((++leavesPassed > 1 || leaves.mayIntersect(range)) && enterLeaf(null)) {
        return true;
      }
    }
    return false;
  }

  @Override
  public byte[] key() {
    return key;
  }

  @Override
  public byte[] value() {
    LeafCursor at = largeKey == null ? entries : leaves.largeEntry(largeKey);
    isCompressed = at.isCompressed();
    return at.value();
  }

  @Override
  public boolean isCompressed() {
    return isCompressed;
  }

  @Override
  public byte[] value(Decompressor decompressor) {
    return (largeKey == null ? entries : leaves.largeEntry(largeKey)).value(decompressor);
  }
}
