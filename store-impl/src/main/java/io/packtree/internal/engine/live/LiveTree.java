package io.packtree.internal.engine.live;

import static io.packtree.internal.engine.bytes.MalformedException.require;

import io.packtree.internal.engine.btree.CachedPages;
import io.packtree.internal.engine.btree.Tree;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.dictionary.Coding;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.entry.KeyRanges;
import io.packtree.internal.engine.filter.RunFilter;
import io.packtree.internal.engine.view.TreeLayer;
import org.jspecify.annotations.Nullable;

/** The main tree or a run as it is now. Guarded by the store's lock. */
public final class LiveTree {
  public final Tree tree;

  /** What reads had spent on each run when this one was made. */
  final long readEffortAtBirth;

  private final CachedPages pages;
  private @Nullable Page filter;
  private KeyRanges hidden;
  private long garbageBytes;
  private Coding coding;

  /** That of the leaves that a sweep has passed, and of all that was written since it began. */
  private Coding recounted = Coding.NONE;

  /** Whether it may have leaves with nothing but hidden keys. */
  private boolean needsPurge;

  LiveTree(CachedPages pages, Tree tree, TreeLayer layer, long readEffortAtBirth) {
    this.pages = pages;
    this.tree = tree;
    this.filter = layer.filter();
    this.hidden = layer.hidden();
    this.garbageBytes = layer.garbageBytes();
    this.coding = layer.coding();
    this.needsPurge = !hidden.isEmpty();
    this.readEffortAtBirth = readEffortAtBirth;
  }

  TreeLayer layer() {
    return new TreeLayer(tree.root(), filter, tree.size(), garbageBytes, hidden, coding);
  }

  public KeyRanges hidden() {
    return hidden;
  }

  long garbageBytes() {
    return garbageBytes;
  }

  public void addGarbage(long bytes) {
    garbageBytes = Math.max(0, garbageBytes + bytes);
  }

  /** False only if the tree has no entry for the key that counts. */
  boolean mayHold(byte[] key, long hash) {
    return pages.mayHold(filter, hash) && !hidden.contains(key);
  }

  int touchFilter(long hash) {
    return filter != null && filter.peek() instanceof RunFilter cached ? cached.touch(hash) : 0;
  }

  public Coding coding() {
    return coding;
  }

  public long plainBytes() {
    return Math.min(coding.plainBytes(), tree.bytes());
  }

  /** For leaves that were added, in the place of some with so many bytes of plain values. */
  public void noteWritten(Coding added, long replacedPlainBytes) {
    coding = coding.withPlainBytes(coding.plainBytes() - replacedPlainBytes).plus(added);
    recounted = recounted.plus(added);
  }

  /** For leaves that a sweep has left as they were. */
  public void noteKept(Coding kept) {
    recounted = recounted.plus(kept);
  }

  void beginRecount() {
    recounted = Coding.NONE;
    tree.dictionariesOfEdits().clear();
  }

  void endRecount() {
    // A split may have put a leaf that the sweep had not seen behind it.
    coding = recounted.plus(new Coding(tree.dictionariesOfEdits(), 0, 0));
  }

  /** Unless it {@code purges}, the leaves may stay until a later range is hidden. */
  public void hide(KeyRange range, boolean purges) {
    hidden = hidden.with(range);
    needsPurge |= !hidden.isEmpty() && (purges || hidden.isAll());
  }

  public boolean needsPurge() {
    return needsPurge;
  }

  /** Takes a bounded part of the hidden keys out of the main tree. */
  void purgeMain() {
    if (tree.deleteSome(hidden.list().get(0))) {
      hidden = hidden.withoutFirst();
      needsPurge = !hidden.isEmpty();
    }
  }

  /** The same for a run. Its leaves never change, so it only loses those that are all hidden. */
  void purgeRun() {
    double bytesBefore = (double) Math.max(1, tree.bytes());
    needsPurge = false;
    for (KeyRange range : hidden.list()) {
      needsPurge = needsPurge || tree.dropLeavesWithin(range);
    }
    double kept = tree.bytes() / bytesBefore;
    garbageBytes = (long) (kept * garbageBytes);
    coding = coding.withPlainBytes((long) Math.ceil(kept * coding.plainBytes()));
    require(needsPurge || tree.entries() == 0 || !hidden.isAll(), "a run's entry count is wrong");
  }

  /** See {@link Tree#relocate}. */
  public byte @Nullable [] relocate(byte[] from, long address) {
    if (filter != null && filter.liesBeyond(address)) {
      filter = pages.pager.makeWritable(filter);
    }
    return tree.relocate(from, address);
  }

  /** Retires all that is left of a run without entries. */
  void drop() {
    tree.drop();
    if (filter != null) {
      pages.pager.retire(filter);
    }
  }
}
