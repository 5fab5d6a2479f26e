package io.packtree.internal.btree;

import static io.packtree.internal.leaf.Entries.TOMBSTONE;

import io.packtree.internal.cache.Page;
import io.packtree.internal.cache.PageContent;
import io.packtree.internal.cache.Pager;
import io.packtree.internal.checkpoint.Root;
import io.packtree.internal.leaf.ByteArrays;
import io.packtree.internal.leaf.Entries;
import io.packtree.internal.leaf.Leaf;
import io.packtree.internal.leaf.LeafEditor;
import io.packtree.internal.leaf.LeafEditor.Outcome;
import io.packtree.internal.leaf.LeafFormat;
import io.packtree.internal.leaf.LeafRewriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The live version of one B+tree. Every method needs the store's lock. */
public final class Tree {
  /** Editing in place costs about as much as repacking this many entries. */
  private static final int ENTRIES_PER_EDIT = 12;

  private final Pager pager;
  private final PageSource pages;
  private final LeafFormat format;
  private final LeafRewriter rewriter;
  private final WritePath path;
  private final Counters counters;
  private final boolean keepsTombstones;
  private long entries;
  private long missesAtLastEdit;

  /** The last leaf, while the most recent change was an append to it, and a copy of that key. */
  private @Nullable Page tail;

  private byte[] tailKey = new byte[0];

  /** A tree that keeps tombstones is a run: its deletions are meant for an older tree. */
  public Tree(
      PageSource pages, TreeFormat shape, Counters counters, Root root, boolean keepsTombstones) {
    this.pager = pages.pager;
    this.pages = pages;
    this.format = shape.leaves();
    this.rewriter = new LeafRewriter(format, keepsTombstones);
    this.path = new WritePath(pages, shape.maxChildren(), root.page());
    this.counters = counters;
    this.keepsTombstones = keepsTombstones;
    this.entries = root.entries();
  }

  public Root root() {
    return new Root(path.root(), entries);
  }

  public long entries() {
    return entries;
  }

  public byte @Nullable [] get(byte[] key) {
    return pages.get(path.root(), key);
  }

  public boolean endsBefore(byte[] key) {
    TreeCursor last = new TreeCursor(pages, path.root(), null, false);
    return !last.next() || ByteArrays.compare(last.key(), key) < 0;
  }

  /** Inserts, overwrites or, given a tombstone, deletes. */
  public void put(byte[] key, byte[] value) {
    boolean deleting = value == TOMBSTONE && !keepsTombstones;
    if (!deleting && appendToTail(key, value)) {
      return;
    }
    Leaf leaf = descend(key);
    int entriesBefore = leaf.entries();
    Outcome outcome =
        deleting ? LeafEditor.remove(leaf, format, key) : LeafEditor.put(leaf, format, key, value);
    if (outcome == Outcome.DECLINED) {
      Entries change = new Entries();
      change.add(key, value);
      rewrite(leaf, change, 0, 1);
    } else {
      entries += leaf.entries() - entriesBefore;
      pager.changed(path.leafPage());
      boolean appended = outcome == Outcome.APPENDED && path.leafBound() == null;
      if (leaf.isOverfull(format)) {
        List<Leaf> repacked = rewriter.repack(leaf, appended);
        counters.splitsByDelete += deleting ? repacked.size() - 1 : 0;
        replace(leaf, repacked);
      } else if (appended) {
        rememberTail(path.leafPage(), key);
      } else if (isWorthHalving(leaf)) {
        replace(leaf, rewriter.halve(leaf));
      } else if (outcome == Outcome.REMOVED) {
        mergeIfNearlyEmpty(leaf);
      }
    }
    missesAtLastEdit = pager.misses();
  }

  /**
   * Large leaves are best for loading, scanning and memory. But where the cache cannot hold what is
   * being edited, each edit reads and writes a whole leaf.
   */
  private boolean isWorthHalving(Leaf leaf) {
    return pager.misses() != missesAtLastEdit
        && leaf.length() > format.capacityBytes() * 5 / 8
        && leaf.blocks() > 1
        && pager.isShortOfMemory();
  }

  /** The fast path for ascending keys: no descent, no search and no decoding. */
  private boolean appendToTail(byte[] key, byte[] value) {
    Page page = tail;
    if (page == null || ByteArrays.compare(key, tailKey) <= 0 || !pager.isWritable(page)) {
      return false;
    }
    Leaf leaf = (Leaf) pager.read(page);
    if (LeafEditor.append(leaf, format, tailKey, key, value) == Outcome.DECLINED) {
      return false;
    }
    entries++;
    counters.appendedEntries++;
    pager.changed(page);
    rememberTail(page, key);
    if (leaf.isOverfull(format)) {
      replace(descend(key), rewriter.repack(leaf, true));
    }
    return true;
  }

  private void rememberTail(Page page, byte[] key) {
    tail = page;
    if (tailKey.length != key.length) {
      tailKey = new byte[key.length];
    }
    System.arraycopy(key, 0, tailKey, 0, key.length);
  }

  private Leaf descend(byte[] key) {
    tail = null;
    return path.descend(key);
  }

  /** Applies changes in strictly ascending key order, visiting each leaf once. */
  public void merge(Entries changes) {
    for (int from = 0; from < changes.size(); ) {
      Leaf leaf = descend(changes.key(from));
      byte[] bound = path.leafBound();
      int to = bound == null ? changes.size() : changes.lowerBound(from + 1, changes.size(), bound);
      if ((to - from) * ENTRIES_PER_EDIT > leaf.entries() || bound == null) {
        rewrite(leaf, changes, from, to);
      } else {
        for (int i = from; i < to; i++) {
          put(changes.key(i), changes.value(i));
        }
      }
      from = to;
      pager.evictToBudget();
    }
  }

  private void rewrite(Leaf leaf, Entries changes, int from, int to) {
    if (path.leafBound() == null
        && (leaf.entries() == 0 || changes.compareKey(from, leaf.lastKey()) > 0)) {
      long entriesBefore = entries;
      replace(leaf, rewriter.append(leaf, changes, from, to));
      counters.appendedEntries += entries - entriesBefore;
    } else {
      replaceAndMerge(leaf, rewriter.merge(leaf, changes, from, to));
    }
  }

  /** Deletes a leaf at a time, decoding only the blocks at the two ends. */
  public void deleteRange(KeyRange range) {
    byte[] next = range.low() == null ? new byte[0] : range.low();
    while (next != null && !range.endsBefore(next)) {
      Leaf leaf = descend(next);
      next = path.leafBound();
      boolean reachesBound = next == null ? range.high() == null : !range.endsBefore(next);
      replaceAndMerge(
          leaf, rewriter.without(leaf, range.low(), reachesBound ? null : range.high()));
      pager.evictToBudget();
    }
  }

  private void replaceAndMerge(Leaf old, List<Leaf> leaves) {
    replace(old, leaves);
    if (leaves.size() == 1 && leaves.get(0).entries() < old.entries()) {
      mergeIfNearlyEmpty(leaves.get(0));
    }
  }

  private void replace(Leaf old, List<Leaf> leaves) {
    entries -= old.entries();
    for (Leaf leaf : leaves) {
      entries += leaf.entries();
    }
    counters.splits += Math.max(0, leaves.size() - 1);
    path.replaceLeaf(leaves);
  }

  private void mergeIfNearlyEmpty(Leaf leaf) {
    Leaf other = leaf.length() < format.capacityBytes() / 8 ? path.neighbour() : null;
    if (other != null && leaf.length() + other.length() <= format.capacityBytes() * 3 / 4) {
      path.replaceLeafAndNeighbour(
          rewriter.join(path.neighbourComesFirst() ? List.of(other, leaf) : List.of(leaf, other)));
    }
  }

  /**
   * Dirties the pages beyond a file address, among the leaves of one branch and the pages above it.
   *
   * @return the key to go on from, or null at the end of the tree
   */
  public byte @Nullable [] relocate(byte[] from, long address) {
    boolean found = path.root().liesBeyond(address);
    byte[] bound = null;
    PageContent node = pages.read(path.root());
    while (node instanceof Branch branch && branch.level() > 1) {
      int index = branch.childFor(from);
      found |= branch.child(index).liesBeyond(address);
      bound = index < branch.size() - 1 ? branch.separator(index) : bound;
      node = pages.child(branch, index);
    }
    if (!found && node.children().stream().noneMatch(leaf -> leaf.liesBeyond(address))) {
      return bound;
    }
    descend(from);
    path.dirtySiblingsBeyond(address);
    return path.parentBound();
  }
}
