package io.packtree.internal.engine.leaf;

import io.packtree.internal.engine.dictionary.KeyCodes;
import io.packtree.internal.engine.entry.Entries;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Makes new leaves from old ones, which stay as they are. Blocks that a change does not touch are
 * copied without decoding. The result has no empty leaf, so it may be an empty list.
 */
public final class LeafRewriter {
  private static final Entries NO_CHANGES = new Entries();

  /** A rebuilt leaf that is fuller than this, in tenths, would soon be back, so it is split. */
  private static final int SETTLED_TENTHS = 9;

  private final LeafFormat format;

  public LeafRewriter(LeafFormat format) {
    this.format = format;
  }

  /** Applies sorted changes. A leaf that overflows is rebuilt, and split evenly if need be. */
  public List<Leaf> merge(Leaf leaf, Entries changes) {
    LeafBuilder builder = startLike(leaf, false);
    boolean copiedBlocks = mergeInto(builder, leaf, changes, true, null);
    if (!builder.exceeds(format.capacityBytes())) {
      return builder.finish(format.capacityBytes());
    }
    if (copiedBlocks) {
      mergeInto(startLike(leaf, false), leaf, changes, false, null);
    }
    return builder.finish(settledBytes());
  }

  /** Adds sorted entries that all come after the leaf's. Every leaf but the last comes out full. */
  public List<Leaf> append(Leaf leaf, Entries changes) {
    LeafBuilder builder = startLike(leaf, true);
    for (int block = 0; block < leaf.blocks(); block++) {
      boolean canGrow =
          block == leaf.blocks() - 1 && leaf.count(block) < leaf.keyFormat(block).maxCount();
      keep(builder, leaf, block, !canGrow);
    }
    builder.addAll(changes);
    return builder.finish(format.capacityBytes());
  }

  /** The answer to an overfull leaf. */
  public List<Leaf> rebuild(Leaf leaf, boolean isBeingAppendedTo) {
    if (isBeingAppendedTo) {
      return append(leaf, NO_CHANGES);
    }
    return join(List.of(leaf));
  }

  /**
   * Starts full leaves for a merge. The thread may do no other work on leaves until it is done.
   *
   * @param encodesKeys if not, the codes stay only in blocks that are copied as they are
   * @param keepsTombstones whether deletions are stored as entries, and not carried out
   */
  public Sequence sequence(@Nullable KeyCodes codes, boolean encodesKeys, boolean keepsTombstones) {
    return new Sequence(
        Scratch.get().builder.startForLookups(format, codes, encodesKeys, keepsTombstones));
  }

  /** Leaves in the making. All that is added must come after what it has. */
  public final class Sequence {
    private final LeafBuilder builder;

    private Sequence(LeafBuilder builder) {
      this.builder = builder;
    }

    public void add(Entries entries) {
      builder.addAll(entries);
    }

    /**
     * Adds a leaf's entries with changes among them.
     *
     * @param recoder for the leaf's own entries, or null to keep them as they are
     */
    public void add(Leaf leaf, Entries changes, @Nullable Recoder recoder) {
      // A block that overflows next to a copied one leaves a small one, so copying must save much.
      boolean mayCopy = recoder == null && changes.size() < leaf.blocks() / 4;
      mergeInto(builder, leaf, changes, mayCopy, recoder);
    }

    public List<Leaf> finish() {
      return builder.finish(format.capacityBytes());
    }
  }

  /** Rebuilds neighbouring leaves as one sequence. */
  public List<Leaf> join(List<Leaf> leaves) {
    LeafBuilder builder = startLike(leaves.get(0), false);
    for (Leaf leaf : leaves) {
      mergeInto(builder, leaf, NO_CHANGES, false, null);
    }
    return builder.finish(settledBytes());
  }

  /** Drops the keys from {@code low} up to but without {@code high}; null is an open end. */
  public List<Leaf> without(Leaf leaf, byte @Nullable [] low, byte @Nullable [] high) {
    LeafBuilder builder = startLike(leaf, false);
    int lowBlock = low == null ? -1 : leaf.blockFor(low);
    int highBlock = high == null ? leaf.blocks() : leaf.blockFor(high);
    for (int block = 0; block < leaf.blocks(); block++) {
      if (block < lowBlock || block > highBlock) {
        keep(builder, leaf, block, true);
      } else if (block == lowBlock || block == highBlock) {
        Entries old = decode(leaf, block);
        int cutStart = low == null ? 0 : old.lowerBound(0, old.size(), low);
        int cutEnd = high == null ? old.size() : old.lowerBound(cutStart, old.size(), high);
        builder.addAll(old, 0, cutStart);
        builder.addAll(old, cutEnd, old.size());
      }
    }
    return builder.finish(format.capacityBytes());
  }

  /** An edit keeps to the leaf's own dictionary for keys, so its tree needs no new one. */
  private LeafBuilder startLike(Leaf leaf, boolean filling) {
    return Scratch.get().builder.start(format, leaf.codes(), filling);
  }

  private int settledBytes() {
    return format.capacityBytes() * SETTLED_TENTHS / 10;
  }

  /** Returns whether any block was copied as it was. */
  private boolean mergeInto(
      LeafBuilder builder, Leaf leaf, Entries changes, boolean mayCopy, @Nullable Recoder recoder) {
    int from = 0;
    boolean copied = false;
    for (int block = 0; block < leaf.blocks(); block++) {
      int end =
          from == changes.size() || block == leaf.blocks() - 1
              ? changes.size()
              : changes.lowerBound(from, changes.size(), leaf.firstKey(block + 1));
      if (from == end && mayCopy && canCopy(builder, leaf, block)) {
        builder.addBlock(leaf, block);
        copied = true;
        continue;
      }
      mergeEntries(builder, decode(leaf, block), changes, from, end, recoder);
      from = end;
    }
    builder.addAll(changes, from, changes.size());
    return copied;
  }

  private static void mergeEntries(
      LeafBuilder builder,
      Entries old,
      Entries changes,
      int from,
      int to,
      @Nullable Recoder recoder) {
    for (int next = 0; next < old.size() || from < to; ) {
      int order = from == to ? -1 : next == old.size() ? 1 : old.compareKey(next, changes, from);
      if (order < 0 && recoder != null) {
        recoder.recode(old, next);
      }
      builder.add(order < 0 ? old : changes, order < 0 ? next : from);
      next += order <= 0 ? 1 : 0;
      from += order >= 0 ? 1 : 0;
    }
  }

  /** Passes a block on unchanged in content. */
  private void keep(LeafBuilder builder, Leaf leaf, int block, boolean mayCopy) {
    if (mayCopy && canCopy(builder, leaf, block)) {
      builder.addBlock(leaf, block);
    } else {
      builder.addAll(decode(leaf, block));
    }
  }

  private boolean canCopy(LeafBuilder builder, Leaf leaf, int block) {
    return builder.suitsKeysOf(leaf, block)
        && leaf.end(block) - leaf.start(block) <= format.maxBlockBytes()
        && !leaf.isOversize();
  }

  private static Entries decode(Leaf leaf, int block) {
    // An oversize entry must not stay behind in the thread's scratch.
    Entries decoded = leaf.isOversize() ? new Entries() : Scratch.get().decoded;
    leaf.decode(block, decoded);
    return decoded;
  }
}
