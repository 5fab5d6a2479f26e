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
  private final boolean keepsTombstones;

  /** If {@code keepsTombstones} is set, deletions are stored as entries and not carried out. */
  public LeafRewriter(LeafFormat format, boolean keepsTombstones) {
    this.format = format;
    this.keepsTombstones = keepsTombstones;
  }

  /** Applies sorted changes. A leaf that overflows is rebuilt, and split evenly if need be. */
  public List<Leaf> merge(Leaf leaf, Entries changes) {
    LeafBuilder builder = startLike(leaf, false);
    boolean copiedBlocks = mergeInto(builder, leaf, changes, true);
    if (!builder.exceeds(format.capacityBytes())) {
      return builder.finish(format.capacityBytes());
    }
    if (copiedBlocks) {
      mergeInto(startLike(leaf, false), leaf, changes, false);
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
    addChanges(builder, changes, 0, changes.size());
    return builder.finish(format.capacityBytes());
  }

  /** The answer to an overfull leaf. */
  public List<Leaf> rebuild(Leaf leaf, boolean isBeingAppendedTo) {
    if (isBeingAppendedTo) {
      return append(leaf, NO_CHANGES);
    }
    return join(List.of(leaf));
  }

  /** Starts full leaves for a merge. The thread may do no other work on leaves until it is done. */
  public Sequence sequence(@Nullable KeyCodes codes) {
    return new Sequence(codes, null, null);
  }

  /** The same for leaves whose long values all pass through a recoder. */
  public Sequence sequence(@Nullable KeyCodes codes, Recoder recoder) {
    return new Sequence(codes, recoder, null);
  }

  /** The same for leaves of the main tree, whose entries first pass through a sieve. */
  public Sequence sequence(@Nullable KeyCodes codes, Recoder recoder, Sieve sieve) {
    return new Sequence(codes, recoder, sieve);
  }

  /** Leaves in the making. All that is added must come after what it has. */
  public final class Sequence {
    private final LeafBuilder builder;
    private final boolean recodes;

    private Sequence(@Nullable KeyCodes codes, @Nullable Recoder recoder, @Nullable Sieve sieve) {
      builder = Scratch.get().builder.startForLookups(format, codes, recoder, sieve);
      recodes = recoder != null;
    }

    public void add(Entries changes) {
      if (!keepsTombstones || !builder.addAllIfShort(changes)) {
        addChanges(builder, changes, 0, changes.size());
      }
    }

    /** Adds a leaf's entries with changes among them. */
    public void add(Leaf leaf, Entries changes) {
      // A block that overflows next to a copied one leaves a small one, so copying must save much.
      mergeInto(builder, leaf, changes, !recodes && changes.size() < leaf.blocks() / 4);
    }

    public List<Leaf> finish() {
      return builder.finish(format.capacityBytes());
    }
  }

  /** Rebuilds neighbouring leaves as one sequence. */
  public List<Leaf> join(List<Leaf> leaves) {
    LeafBuilder builder = startLike(leaves.get(0), false);
    for (Leaf leaf : leaves) {
      mergeInto(builder, leaf, NO_CHANGES, false);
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
  private boolean mergeInto(LeafBuilder builder, Leaf leaf, Entries changes, boolean mayCopy) {
    int from = 0;
    int to = changes.size();
    boolean copied = false;
    for (int block = 0; block < leaf.blocks(); block++) {
      int end =
          from == to || block == leaf.blocks() - 1
              ? to
              : changes.lowerBound(from, to, leaf.firstKey(block + 1));
      if (from == end) {
        copied |= keep(builder, leaf, block, mayCopy);
      } else {
        mergeEntries(builder, decode(leaf, block), changes, from, end);
        from = end;
      }
    }
    addChanges(builder, changes, from, to);
    return copied;
  }

  private void mergeEntries(LeafBuilder builder, Entries old, Entries changes, int from, int to) {
    int next = 0;
    for (; from < to && next < old.size(); ) {
      int order = old.compareKey(next, changes, from);
      if (order < 0) {
        builder.add(old, next++);
      } else {
        addChange(builder, changes, from++);
        next += order == 0 ? 1 : 0;
      }
    }
    builder.addAll(old, next, old.size());
    addChanges(builder, changes, from, to);
  }

  private void addChanges(LeafBuilder builder, Entries changes, int from, int to) {
    for (int i = from; i < to; i++) {
      addChange(builder, changes, i);
    }
  }

  private void addChange(LeafBuilder builder, Entries changes, int index) {
    if (keepsTombstones || !changes.isTombstone(index)) {
      builder.add(changes, index);
    }
  }

  /** Passes a block on unchanged in content. Returns whether its bytes could be copied. */
  private boolean keep(LeafBuilder builder, Leaf leaf, int block, boolean mayCopy) {
    if (mayCopy
        && builder.suitsKeysOf(leaf, block)
        && leaf.end(block) - leaf.start(block) <= format.maxBlockBytes()
        && !leaf.isOversize()) {
      builder.addBlock(leaf, block);
      return true;
    }
    Entries old = decode(leaf, block);
    builder.addAll(old, 0, old.size());
    return false;
  }

  private static Entries decode(Leaf leaf, int block) {
    // An oversize entry must not stay behind in the thread's scratch.
    Entries decoded = leaf.isOversize() ? new Entries() : Scratch.get().decoded;
    leaf.decode(block, decoded);
    return decoded;
  }
}
