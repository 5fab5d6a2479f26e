package io.packtree.internal.engine.btree;

import io.packtree.internal.engine.bytes.MalformedException;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.PageContent;
import io.packtree.internal.engine.cache.PageLabels;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.leaf.Leaf;
import io.packtree.internal.engine.leaf.LeafCursor;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A position among a tree's leaves, which reads a leaf only when it is asked for. Copy-on-write
 * rules out links between siblings, so it keeps the branches above.
 */
public final class LeafWalk {
  private static final int MOST_LEAVES_AHEAD = 16;

  /** A leaf of more than this is large, and has a single entry. */
  private static final int LARGE_BYTES = 64 << 10;

  private final PageSource pages;
  private final PageLabels labels;
  private final Page rootPage;
  private final @Nullable Branch top;
  private final int step;

  // By level, starting with the leaves' parent.
  private final Branch[] branches;
  private final int[] slots;

  /** Leaves of the current parent that have been read, in the walk's order from a slot on. */
  private List<PageContent> read = List.of();

  private int readFrom;

  /** The current one, once it has been read. */
  private @Nullable Leaf leaf;

  /** Grows as the walk goes on, so that a short one reads little in vain. */
  private int leavesAhead;

  private @Nullable WeakReference<Leaf> lastLarge;

  public LeafWalk(PageSource pages, Page root, boolean forward) {
    this.pages = pages;
    this.rootPage = root;
    this.labels = pages.pager.labels();
    PageContent content = !labels.isEmpty() && labels.of(root) != null ? null : pages.root(root);
    this.top = content instanceof Branch branch ? branch : null;
    this.leaf = content instanceof Leaf only ? only : null;
    this.step = forward ? 1 : -1;
    this.branches = new Branch[top == null ? 0 : top.level()];
    this.slots = new int[branches.length];
  }

  /** Goes to the first leaf, in the walk's direction, that may have a key of the range. */
  public LeafWalk seek(KeyRange range) {
    leavesAhead = 0;
    if (top != null) {
      descend(top, range);
    }
    return this;
  }

  /** Returns false, and stays, at the end of the tree. */
  public boolean advance() {
    for (int i = 0; i < branches.length; i++) {
      int slot = slots[i] + step;
      if (slot >= 0 && slot < branches[i].size()) {
        slots[i] = slot;
        leaf = null;
        if (i > 0) {
          descend((Branch) pages.child(branches[i], slot), KeyRange.ALL);
        }
        leavesAhead = Math.min(leavesAhead + 1, MOST_LEAVES_AHEAD);
        return true;
      }
    }
    return false;
  }

  /** The same, but false too if the next leaf lies beyond the range. */
  public boolean advanceWithin(KeyRange range) {
    return !isLastWithin(range) && advance();
  }

  /** Whether the range has an end, and the walk's later leaves lie beyond it. */
  boolean isLastWithin(KeyRange range) {
    byte[] end = step > 0 ? range.high() : range.low();
    if (end == null) {
      return false;
    }
    int level = levelOfBound(step);
    return level < 0
        || branches[level].compareSeparator(slots[level] + Math.max(0, step), end) * step >= 0;
  }

  private void descend(Branch branch, KeyRange range) {
    while (true) {
      byte[] low = range.low();
      int slot =
          step < 0 ? branch.childBelow(range.high()) : low == null ? 0 : branch.childFor(low);
      int level = branch.level() - 1;
      if (level == 0 && branch != branches[0]) {
        read = List.of();
      }
      if (level == 0 && (branch != branches[0] || slot != slots[0])) {
        leaf = null;
      }
      branches[level] = branch;
      slots[level] = slot;
      if (level == 0) {
        return;
      }
      branch = (Branch) pages.child(branch, slot);
    }
  }

  public Leaf leaf() {
    Leaf known = leaf;
    if (known == null) {
      known = readLeaf();
      leaf = known;
    }
    return known;
  }

  private Leaf readLeaf() {
    if (top == null) {
      return (Leaf) pages.root(rootPage);
    }
    int ahead = (slots[0] - readFrom) * step;
    if (ahead < 0 || ahead >= read.size()) {
      read =
          leavesAhead > 1 ? pages.readAhead(branches[0], slots[0], step, leavesAhead) : List.of();
      readFrom = slots[0];
      ahead = 0;
    }
    return (Leaf) (read.isEmpty() ? pages.child(branches[0], slots[0]) : read.get(ahead));
  }

  /**
   * The only key of a large leaf, or null for any other. The walk does not keep such a leaf: a
   * merge waits at one leaf of every run, and each of its steps begins there again.
   */
  byte @Nullable [] keyIfLarge() {
    byte[] key = labels.isEmpty() ? null : labels.of(page());
    if (key == null && leaf().length() > LARGE_BYTES) {
      key = leaf().firstKey();
      labels.put(page(), key);
      lastLarge = new WeakReference<>(leaf());
      read = List.of();
      leaf = null;
    } else if (key != null) {
      lastLarge = null;
    }
    return key;
  }

  /** The leaf that goes with {@link #keyIfLarge}. */
  Leaf largeLeaf(byte[] key) {
    Leaf kept = lastLarge == null ? null : lastLarge.get();
    Leaf large = kept != null ? kept : leaf();
    read = List.of();
    leaf = null;
    if (large.entries() == 0 || !Arrays.equals(large.firstKey(), key)) {
      throw pages.pager.damaged(new MalformedException("a large leaf lacks its key"));
    }
    return large;
  }

  /** A cursor at its entry. */
  LeafCursor largeEntry(byte[] key) {
    LeafCursor entry = new LeafCursor(true);
    entry.seek(largeLeaf(key), null);
    return entry;
  }

  /** Whether {@link #entries} and {@link #bytes} can do without reading the leaf. */
  boolean hasSummary() {
    return branches.length > 0 && branches[0].hasSummary(slots[0]);
  }

  int entries() {
    return hasSummary() ? branches[0].entries(slots[0]) : leaf().entries();
  }

  int bytes() {
    return hasSummary() && !page().isDirty() ? page().storedExtent().length() : leaf().length();
  }

  /** False only if the leaf lacks the key. */
  public boolean mayHold(byte[] key) {
    return !hasSummary() || pages.isWorthSearching(branches[0], slots[0], key);
  }

  /** False only if the leaf has no key in the range. */
  boolean mayIntersect(KeyRange range) {
    // A range without an end nearly always reaches the leaf's last key.
    if (!hasSummary() || range.high() == null || pages.mayIntersect(branches[0], slots[0], range)) {
      return true;
    }
    pages.pager.leavesSkipped().increment();
    return false;
  }

  /** Whether the leaf, or a branch above it, lies beyond a file address. */
  boolean liesBeyond(long address) {
    boolean found = rootPage.liesBeyond(address);
    for (int i = 0; i < branches.length; i++) {
      found |= branches[i].peek(slots[i]).liesBeyond(address);
    }
    return found;
  }

  private Page page() {
    return top == null ? rootPage : branches[0].peek(slots[0]);
  }

  /** The least key that goes to this leaf. */
  public byte[] low() {
    int level = levelOfBound(-1);
    return level < 0 ? new byte[0] : branches[level].separator(slots[level]);
  }

  /** The least key that goes to a later leaf, or null in the last. */
  public byte @Nullable [] high() {
    int level = levelOfBound(1);
    return level < 0 ? null : branches[level].separator(slots[level] + 1);
  }

  /** The lowest branch that has another child on that side, or -1. */
  private int levelOfBound(int side) {
    for (int i = 0; i < branches.length; i++) {
      if (slots[i] + side >= 0 && slots[i] + side < branches[i].size()) {
        return i;
      }
    }
    return -1;
  }
}
