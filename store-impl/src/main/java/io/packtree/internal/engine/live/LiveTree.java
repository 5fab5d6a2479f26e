package io.packtree.internal.engine.live;

import static io.packtree.internal.engine.bytes.MalformedException.require;

import io.packtree.internal.engine.btree.CachedPages;
import io.packtree.internal.engine.btree.Tree;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.dictionary.DictionaryUse;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.entry.KeyRanges;
import io.packtree.internal.engine.filter.RunFilter;
import io.packtree.internal.engine.jvm.OutOfLine;
import io.packtree.internal.engine.view.TreeLayer;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The main tree or a run as it is now. Every method needs the store's lock. */
public final class LiveTree {
  public final Tree tree;
  private final CachedPages pages;
  private @Nullable Page filter;
  private KeyRanges hidden;
  private long garbageBytes;
  private DictionaryUse dictionaryUse;

  /** Whether it may have leaves with nothing but hidden keys. */
  private boolean needsPurge;

  LiveTree(CachedPages pages, Tree tree, TreeLayer layer) {
    this.pages = pages;
    this.tree = tree;
    this.filter = layer.filter();
    this.hidden = layer.hidden();
    this.garbageBytes = layer.garbageBytes();
    this.dictionaryUse = layer.dictionaryUse();
    this.needsPurge = !hidden.isEmpty();
  }

  TreeLayer layer() {
    return new TreeLayer(tree.root(), filter, tree.size(), garbageBytes, hidden, dictionaryUse);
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

  byte @Nullable [] get(byte[] key, long hash) {
    return pages.mayHold(filter, hash) && !hidden.contains(key)
        ? OutOfLine.<Tree, byte[], byte @Nullable []>apply(Tree::get, tree, key)
        : null;
  }

  int touchFilter(long hash) {
    return filter != null && filter.peek() instanceof RunFilter cached ? cached.touch(hash) : 0;
  }

  public DictionaryUse dictionaryUse() {
    return dictionaryUse;
  }

  public void setDictionaryUse(DictionaryUse exact) {
    dictionaryUse = exact;
  }

  public void addDictionaryUse(DictionaryUse more) {
    dictionaryUse = dictionaryUse.plus(more);
  }

  /** For one long value that was tried on this dictionary. */
  public void noteValue(int id, boolean isCompressed) {
    if (!dictionaryUse.covers(id, isCompressed)) {
      addDictionaryUse(new DictionaryUse(isCompressed ? Set.of(id) : Set.of(), id));
    }
  }

  public void hide(KeyRange range) {
    hidden = hidden.with(range);
    needsPurge = !hidden.isEmpty();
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
    long bytesBefore = tree.bytes();
    needsPurge = hidden.list().stream().anyMatch(tree::dropLeavesWithin);
    garbageBytes = (long) ((double) garbageBytes * tree.bytes() / Math.max(1, bytesBefore));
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
