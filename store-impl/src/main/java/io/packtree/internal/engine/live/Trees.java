package io.packtree.internal.engine.live;

import io.packtree.internal.engine.btree.CachedPages;
import io.packtree.internal.engine.btree.Counters;
import io.packtree.internal.engine.btree.Tree;
import io.packtree.internal.engine.btree.TreeFormat;
import io.packtree.internal.engine.btree.TreeSize;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.Pager;
import io.packtree.internal.engine.cache.SidePage;
import io.packtree.internal.engine.dictionary.Coding;
import io.packtree.internal.engine.dictionary.Dictionaries;
import io.packtree.internal.engine.dictionary.KeyCodes;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.entry.KeyRanges;
import io.packtree.internal.engine.jvm.Prefetch;
import io.packtree.internal.engine.leaf.Leaf;
import io.packtree.internal.engine.policy.Effort;
import io.packtree.internal.engine.policy.Figures;
import io.packtree.internal.engine.policy.Policy;
import io.packtree.internal.engine.view.Layer;
import io.packtree.internal.engine.view.TreeLayer;
import io.packtree.internal.engine.view.Version;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The main tree and the runs. Guarded by the store's lock. */
public final class Trees {

  public final Pager pager;
  public final TreeFormat format;
  public final Counters counters;
  public final LiveTree main;

  /** The main tree, then the runs from oldest to newest. */
  public final List<LiveTree> all = new ArrayList<>();

  public final CachedPages pages;

  public final Sweeps sweeps = new Sweeps();

  private Dictionaries dictionaries;

  private long rangeDeletions;

  /** Set while a step of a merge works on the main tree as it was when the step was planned. */
  public boolean isMergingIntoMain;

  /** What reads would have spent on a run that had always been there. */
  public long readEffort;

  /** By scans, since the oldest run was last merged away. */
  public long tombstonesPassed;

  /** The bytes of the leaves that merges have taken out of the trees so far. */
  public long replacedBytes;

  public Trees(Pager pager, TreeFormat format, Counters counters, Version stored) {
    this.pager = pager;
    this.format = format;
    this.counters = counters;
    this.pages = new CachedPages(pager, Map.of());
    setDictionaries(stored.dictionaries());
    stored.layers().forEach(layer -> add(all.size(), (TreeLayer) layer));
    this.main = all.isEmpty() ? addEmpty(0) : all.get(0);
    main.noteWritten(
        new Coding(Set.of(), 0, stored.dictionaries().needsSweep() ? size().bytes() : 0), 0);
  }

  public LiveTree add(int index, TreeLayer layer) {
    pager.assertLocked();
    Tree tree = new Tree(pages, format, counters, layer.root(), layer.size());
    all.add(index, new LiveTree(pages, tree, layer, readEffort));
    return all.get(index);
  }

  public LiveTree addEmpty(int index) {
    return add(
        index,
        new TreeLayer(
            pager.create(Leaf.empty()), null, TreeSize.ZERO, 0, KeyRanges.NONE, Coding.NONE));
  }

  public Dictionaries dictionaries() {
    return dictionaries;
  }

  public void setDictionaries(Dictionaries changed) {
    pager.assertLocked();
    dictionaries = changed;

    pages.setDictionaries(changed.pages());
  }

  /** The dictionary for new leaves, if there is one. */
  public @Nullable KeyCodes keyCodes() {
    int id = dictionaries.keys().id();
    return id == KeyCodes.NONE ? null : pages.keyCodes(id);
  }

  /** Whether no merge is reading the main tree, or is going to before it may be changed. */
  public boolean mainIsFree() {
    return !hasRuns() && !isMergingIntoMain;
  }

  public boolean hasRuns() {
    return all.size() > 1;
  }

  public List<LiveTree> runs() {
    return all.subList(1, all.size());
  }

  public Version versionOf(List<LiveTree> trees) {
    pager.assertLocked();
    return new Version(layersOf(trees), dictionaries);
  }

  /** A new list. */
  public static List<Layer> layersOf(List<LiveTree> trees) {
    List<Layer> layers = new ArrayList<>(trees.size() + 2);
    for (LiveTree tree : trees) {
      layers.add(tree.layer());
    }
    return layers;
  }

  public TreeSize size() {
    TreeSize size = TreeSize.ZERO;
    for (LiveTree each : all) {
      size = size.plus(each.tree.entries(), each.tree.bytes());
    }
    return size;
  }

  /** About what the trees would take as one. */
  public long liveBytes() {
    long bytes = size().bytes();
    return Math.max(bytes / 16, bytes - garbageBytes());
  }

  public long garbageBytes() {
    long bytes = 0;
    for (int i = 1; i < all.size(); i++) {
      bytes += all.get(i).garbageBytes();
    }
    return bytes;
  }

  /** The newest value, which may be a tombstone, or null. */
  public byte @Nullable [] get(byte[] key, long hash) {
    pager.assertLocked();
    int touched = 0;
    for (int i = all.size() - 1; i > 0; i--) {
      touched += all.get(i).touchFilter(hash);
    }
    Prefetch.keep(touched);
    byte[] value = null;
    for (int i = all.size() - 1; i >= 0 && value == null; i--) {
      LiveTree each = all.get(i);
      if (each.mayHold(key, hash)) {
        value = each.tree.get(key);
      }
    }
    return value;
  }

  /** Checkpoints save the answer. */
  public void noteWhetherASweepIsNeeded() {
    boolean isNeeded = Policy.isWorthALap(main.coding().unfinishedBytes(), main.tree.bytes());
    if (isNeeded != dictionaries.needsSweep()) {
      setDictionaries(dictionaries.needingSweep(isNeeded));
    }
  }

  /** Long values that were never tried on a dictionary. */
  public long plainBytes() {
    long bytes = 0;
    for (LiveTree each : all) {
      bytes += each.plainBytes();
    }
    return bytes;
  }

  public List<Figures.Tree> figures() {
    List<Figures.Tree> figures = new ArrayList<>(all.size());
    for (LiveTree each : all) {
      long bytes = each.tree.bytes();
      figures.add(
          new Figures.Tree(
              bytes, Effort.of(each.tree.entries(), bytes), readEffort - each.readEffortAtBirth));
    }
    return figures;
  }

  /** See {@link Tree#relocate}. Tree 0 is the main one, and takes the dictionaries along. */
  public byte @Nullable [] relocate(int tree, byte[] from, long address) {
    if (tree == 0 && from.length == 0) {
      setDictionaries(
          dictionaries.changing((id, page) -> page.liesBeyond(address) ? renew(id, page) : page));
    }
    return all.get(tree).relocate(from, address);
  }

  private Page renew(int id, Page dictionary) {
    Page renewed = pager.createForAllPins(pages.dictionary(id, SidePage.class));
    pager.retire(dictionary);
    return renewed;
  }

  public void deleteRange(KeyRange range) {
    all.forEach(each -> each.hide(range, true));
    rangeDeletions++;
  }

  /** A merge that began before the last of them may have read deleted keys. */
  public long rangeDeletions() {
    return rangeDeletions;
  }

  /** Whether any tree may have hidden keys to take out. */
  public boolean needsPurge() {
    for (LiveTree each : all) {
      if (each.needsPurge()) {
        return true;
      }
    }
    return false;
  }

  /** A bounded step, which passes over the trees that turn out to have little or nothing. */
  public void purgeSome() {
    for (LiveTree each : List.copyOf(all)) {
      if (each.needsPurge()) {
        purge(each);
        if (each.needsPurge() && all.contains(each)) {
          return;
        }
      }
    }
  }

  /** A bounded step. A run that it leaves empty is dropped. */
  public void purge(LiveTree each) {
    if (each == main) {
      main.purgeMain();
      return;
    }
    long bytesBefore = each.tree.bytes();
    each.purgeRun();
    replacedBytes += bytesBefore - each.tree.bytes();
    if (each.tree.entries() == 0) {
      tombstonesPassed = each == all.get(1) ? 0 : tombstonesPassed;
      each.drop();
      all.remove(each);
    }
  }
}
