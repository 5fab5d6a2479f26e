package io.packtree.internal.engine.btree;

import static io.packtree.internal.engine.bytes.MalformedException.require;
import static io.packtree.internal.engine.entry.Entries.TOMBSTONE;

import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.Pager;
import io.packtree.internal.engine.dictionary.KeyCodes;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.leaf.Leaf;
import io.packtree.internal.engine.leaf.LeafCursor;
import io.packtree.internal.engine.leaf.LeafEditor;
import io.packtree.internal.engine.leaf.LeafEditor.Outcome;
import io.packtree.internal.engine.leaf.LeafFormat;
import io.packtree.internal.engine.leaf.LeafRewriter;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The live version of one B+tree. Every method needs the store's lock. */
public final class Tree {
  /** What one step of longer work may do while it holds the lock. */
  private static final int MOST_LEAVES_VISITED = 1024;

  private static final int MOST_LEAVES_READ = 32;
  private static final int MOST_BYTES_READ = 256 << 10;

  private final Pager pager;
  private final CachedPages pages;
  private final LeafFormat format;
  private final LeafRewriter rewriter;
  private final WritePath path;
  private final Counters counters;
  private final Set<Integer> dictionariesOfEdits = new HashSet<>();
  private long entries;
  private long bytes;

  /** The last leaf, while the most recent change was an append to it, and a copy of that key. */
  private @Nullable Page tail;

  private byte[] tailKey = new byte[0];

  public Tree(CachedPages pages, TreeFormat shape, Counters counters, Page root, TreeSize size) {
    this.pager = pages.pager;
    this.pages = pages;
    this.format = shape.leaves();
    this.rewriter = new LeafRewriter(format);
    this.path = new WritePath(pages, shape, root);
    this.counters = counters;
    this.entries = size.entries();
    this.bytes = size.bytes();
  }

  public Page root() {
    return path.root();
  }

  public long entries() {
    return entries;
  }

  public long bytes() {
    return entries == 0 ? 0 : Math.max(0, bytes);
  }

  public TreeSize size() {
    return new TreeSize(entries, bytes());
  }

  public byte @Nullable [] get(byte[] key) {
    return pages.get(path.root(), key, pages);
  }

  /** Inserts, overwrites or, given a tombstone, deletes. Not for a run, which keeps tombstones. */
  public void put(byte[] key, byte[] value) {
    if (value == TOMBSTONE) {
      remove(key);
    } else if (!appendToTail(key, value)) {
      Leaf leaf = descend(key);
      int entriesBefore = leaf.entries();
      int bytesBefore = leaf.length();
      Outcome outcome = LeafEditor.put(leaf, format, key, value);
      if (outcome == Outcome.DECLINED) {
        rewrite(leaf, key, value);
        return;
      }
      noteEdit(leaf, entriesBefore, bytesBefore);
      boolean appended = outcome == Outcome.APPENDED && path.isLastLeaf();
      if (leaf.isOverfull(format)) {
        rebuild(key, leaf, appended);
      } else if (appended) {
        rememberTail(path.leafPage(), key);
      }
    }
  }

  private void remove(byte[] key) {
    Leaf leaf = descend(key);
    int entriesBefore = leaf.entries();
    int bytesBefore = leaf.length();
    Outcome outcome = LeafEditor.remove(leaf, format, key);
    if (outcome == Outcome.DECLINED) {
      rewrite(leaf, key, TOMBSTONE);
      return;
    }
    noteEdit(leaf, entriesBefore, bytesBefore);
    if (leaf.isOverfull(format)) {
      counters.splitsByDelete += rebuild(key, leaf, false);
    } else if (outcome == Outcome.REMOVED) {
      joinIfNearlyEmpty(leaf);
    }
  }

  private void noteEdit(Leaf leaf, int entriesBefore, int bytesBefore) {
    entries += leaf.entries() - entriesBefore;
    bytes += leaf.length() - bytesBefore;
    pager.changed(path.leafPage());
  }

  /** The fast path for ascending keys: no descent, no search and no decoding. */
  private boolean appendToTail(byte[] key, byte[] value) {
    Page page = tail;
    if (page == null || ByteArrays.compare(key, tailKey) <= 0 || !pager.isWritable(page)) {
      return false;
    }
    Leaf leaf = (Leaf) pager.read(page);
    int bytesBefore = leaf.length();
    if (LeafEditor.append(leaf, format, tailKey, key, value) == Outcome.DECLINED) {
      return false;
    }
    entries++;
    bytes += leaf.length() - bytesBefore;
    counters.appendedEntries++;
    pager.changed(page);
    rememberTail(page, key);
    if (leaf.isOverfull(format)) {
      rebuild(key, descend(key), true);
    }
    return true;
  }

  /** Returns how many leaves it has added. */
  private int rebuild(byte[] key, Leaf leaf, boolean isBeingAppendedTo) {
    List<Leaf> rebuilt = rewriter.rebuild(leaf, isBeingAppendedTo);
    replace(key, leaf, rebuilt);
    return rebuilt.size() - 1;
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
    return path.descendToEdit(key);
  }

  private void rewrite(Leaf leaf, byte[] key, byte[] value) {
    Entries change = new Entries();
    change.add(key, value);
    if (path.isLastLeaf() && (leaf.entries() == 0 || change.compareKey(0, leaf.lastKey()) > 0)) {
      counters.appendedEntries += value == TOMBSTONE ? 0 : 1;
      replace(key, leaf, rewriter.append(leaf, change));
    } else {
      replaceAndJoin(key, leaf, rewriter.merge(leaf, change));
    }
  }

  private void replaceAndJoin(byte[] key, Leaf old, List<Leaf> leaves) {
    replace(key, old, leaves);
    if (leaves.size() == 1 && leaves.get(0).entries() < old.entries()) {
      joinIfNearlyEmpty(leaves.get(0));
    }
  }

  private void replace(byte[] key, Leaf old, List<Leaf> leaves) {
    account(List.of(old), leaves);
    counters.splits += Math.max(0, leaves.size() - 1);
    path.replaceLeaf(key, leaves);
  }

  /** The dictionaries for keys of the leaves that edits have made since the set was cleared. */
  public Set<Integer> dictionariesOfEdits() {
    return dictionariesOfEdits;
  }

  private void account(List<Leaf> old, List<Leaf> leaves) {
    for (Leaf leaf : old) {
      entries -= leaf.entries();
      bytes -= leaf.length();
    }
    for (Leaf leaf : leaves) {
      entries += leaf.entries();
      bytes += leaf.length();
      if (leaf.keyDictionary() != KeyCodes.NONE) {
        dictionariesOfEdits.add(leaf.keyDictionary());
      }
    }
  }

  private void joinIfNearlyEmpty(Leaf leaf) {
    Leaf other = leaf.length() < format.capacityBytes() / 8 ? path.neighbour() : null;
    if (other != null && leaf.length() + other.length() <= format.capacityBytes() * 3 / 4) {
      List<Leaf> both = path.neighbourComesFirst() ? List.of(other, leaf) : List.of(leaf, other);
      List<Leaf> joined = rewriter.join(both);
      account(both, joined);
      path.replaceLeafAndNeighbour(joined);
    }
  }

  /**
   * Puts stored leaves in the place of all those that a key of the range would go to.
   *
   * @param old what those hold
   * @param epoch no snapshot older than this can see the new leaves
   */
  public void replaceLeaves(KeyRange range, TreeSize old, List<StoredLeaf> leaves, long epoch) {
    TreeSize added = TreeSize.of(leaves);
    entries += added.entries() - old.entries();
    bytes += added.bytes() - old.bytes();

    tail = null;
    path.replace(range, BranchBuilder.of(leaves, epoch));
  }

  private boolean endsBefore(byte[] key) {
    LeafWalk end = new LeafWalk(pages, path.root(), false).seek(KeyRange.ALL);
    return entries == 0 || ByteArrays.compare(end.leaf().lastKey(), key) < 0;
  }

  /** Returns false, and does nothing, unless the first leaf's separator is above every key. */
  public boolean appendLeaves(List<StoredLeaf> leaves, long epoch) {
    byte[] first = leaves.get(0).separator();
    if (!endsBefore(first)) {
      return false;
    }
    TreeSize added = TreeSize.of(leaves);
    tail = null;
    path.append(first, entries > 0, BranchBuilder.of(leaves, epoch));
    entries += added.entries();
    bytes += added.bytes();
    return true;
  }

  /**
   * Drops some of the leaves that lie wholly within a range, without reading those that have a
   * summary. Returns false if there was none.
   */
  public boolean dropLeavesWithin(KeyRange range) {
    LeafWalk walk = new LeafWalk(pages, path.root(), true).seek(range);
    if (entries == 0 || (range.startsAfter(walk.low()) && !walk.advanceWithin(range))) {
      return false;
    }
    byte[] low = walk.low();
    byte[] high = low;
    TreeSize dropped = TreeSize.ZERO;
    ReadAllowance allowance = new ReadAllowance();
    for (boolean more = true; more && range.reaches(walk.high()); ) {
      high = walk.high();
      dropped = dropped.plus(walk.entries(), walk.bytes());
      more = allowance.allowsMore(walk.hasSummary() ? 0 : walk.bytes()) && walk.advance();
    }
    if (dropped.entries() > 0) {
      replaceLeaves(new KeyRange(low, high), dropped, List.of(), 0);
    }
    return dropped.entries() > 0;
  }

  /** Deletes a bounded part of a range. Returns whether it is all gone. Not for a run. */
  public boolean deleteSome(KeyRange range) {
    if (dropLeavesWithin(range)) {
      return false;
    }
    // Only the leaves at the two ends are left.
    LeafWalk walk = new LeafWalk(pages, path.root(), true).seek(range);
    List<byte[]> ends = new ArrayList<>();
    do {
      require(ends.size() < 2, "a leaf is empty");
      LeafCursor cursor = new LeafCursor(true);
      if (cursor.seek(walk.leaf(), range.low()) && !range.endsBefore(cursor.key())) {
        ends.add(cursor.key());
      }
    } while (walk.advanceWithin(range));
    for (byte[] key : ends) {
      Leaf leaf = descend(key);
      replaceAndJoin(key, leaf, rewriter.without(leaf, range.low(), range.high()));
    }
    return true;
  }

  /**
   * Dirties some of the pages beyond a file address, so that they move.
   *
   * @return the key to go on from, or null at the end of the tree
   */
  public byte @Nullable [] relocate(byte[] from, long address) {
    ReadAllowance allowance = new ReadAllowance();
    byte[] next = from;
    for (boolean more = true; more && next != null; ) {
      // A new walk each time, since a move replaces the branches above the leaf.
      LeafWalk walk = new LeafWalk(pages, path.root(), true).seek(new KeyRange(next, null));
      byte[] high = walk.high();
      more = allowance.allowsMore(walk.liesBeyond(address) ? path.descend(next).length() : 0);
      next = high;
    }
    return next;
  }

  /** Retires all that is left of a tree without entries. */
  public void drop() {
    require(
        pager.read(path.root()) instanceof Leaf leaf && leaf.entries() == 0,
        "a tree's entry count is wrong");
    pager.retire(path.root());
  }

  private static final class ReadAllowance {
    private int visited;
    private int read;
    private long bytesRead;

    /** Counts a leaf, and the bytes that were read for it. */
    boolean allowsMore(int bytes) {
      read += bytes > 0 ? 1 : 0;
      bytesRead += bytes;
      return ++visited < MOST_LEAVES_VISITED
          && read < MOST_LEAVES_READ
          && bytesRead < MOST_BYTES_READ;
    }
  }
}
