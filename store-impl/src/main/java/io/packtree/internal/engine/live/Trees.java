package io.packtree.internal.engine.live;

import io.packtree.internal.engine.btree.CachedPages;
import io.packtree.internal.engine.btree.Counters;
import io.packtree.internal.engine.btree.Tree;
import io.packtree.internal.engine.btree.TreeFormat;
import io.packtree.internal.engine.btree.TreeSize;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.Pager;
import io.packtree.internal.engine.dictionary.Dictionaries;
import io.packtree.internal.engine.dictionary.DictionaryUse;
import io.packtree.internal.engine.dictionary.KeyCodes;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.entry.KeyRanges;
import io.packtree.internal.engine.jvm.Prefetch;
import io.packtree.internal.engine.leaf.Leaf;
import io.packtree.internal.engine.view.Layer;
import io.packtree.internal.engine.view.TreeLayer;
import io.packtree.internal.engine.view.Version;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The main tree and the runs. Every method needs the store's lock. */
public final class Trees {
  private static final long SMALL_STORE_BYTES = 16 << 20;

  public final Pager pager;
  public final TreeFormat format;
  public final Counters counters;
  public final LiveTree main;

  /** The main tree, then the runs from oldest to newest. */
  public final List<LiveTree> all = new ArrayList<>();

  public final CachedPages pages;
  public final Expiry expiry = new Expiry();
  private Dictionaries dictionaries;
  private @Nullable Page newestDictionary;

  private long rangeDeletions;

  /** The sweep that is under way. */
  public @Nullable Sweep sweep;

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
  }

  public LiveTree add(int index, TreeLayer layer) {
    Tree tree = new Tree(pages, format, counters, layer.root(), layer.size());
    all.add(index, new LiveTree(pages, tree, layer));
    return all.get(index);
  }

  public LiveTree addEmpty(int index) {
    return add(
        index,
        new TreeLayer(
            pager.create(Leaf.empty()),
            null,
            TreeSize.ZERO,
            0,
            KeyRanges.NONE,
            DictionaryUse.NO_LONG_VALUES));
  }

  public Dictionaries dictionaries() {
    return dictionaries;
  }

  public void setDictionaries(Dictionaries changed) {
    dictionaries = changed;
    newestDictionary = changed.newest();
    pages.setDictionaries(changed.pages());
  }

  public @Nullable Page newestDictionary() {
    return newestDictionary;
  }

  /** The dictionary for new leaves, if there is one. */
  public @Nullable KeyCodes keyCodes() {
    int id = dictionaries.keys().id();
    return id == KeyCodes.NONE ? null : pages.keyCodes(id);
  }

  /** See {@link DictionaryUse#triedOn}. */
  public int triedOn() {
    int least = Integer.MAX_VALUE;
    for (LiveTree each : all) {
      least = Math.min(least, each.dictionaryUse().triedOn());
    }
    return least;
  }

  public boolean hasLongValues() {
    return triedOn() != DictionaryUse.NO_LONG_VALUES.triedOn();
  }

  /** Whether no merge is reading the main tree, or is going to before it may be changed. */
  public boolean mainIsFree() {
    return !hasRuns() && sweep == null;
  }

  public boolean hasRuns() {
    return all.size() > 1;
  }

  public List<LiveTree> runs() {
    return all.subList(1, all.size());
  }

  public Version versionOf(List<LiveTree> trees) {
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

  public boolean isCheapToSweep() {
    return liveBytes() <= SMALL_STORE_BYTES;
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
    int touched = 0;
    for (int i = all.size() - 1; i > 0; i--) {
      touched += all.get(i).touchFilter(hash);
    }
    Prefetch.keep(touched);
    for (int i = all.size() - 1; i > 0; i--) {
      byte[] value = all.get(i).get(key, hash);
      if (value != null) {
        return value;
      }
    }
    return main.get(key, hash);
  }

  public void deleteRange(KeyRange range) {
    all.forEach(each -> each.hide(range));
    rangeDeletions++;
  }

  /** A merge that began before the last of them may have read deleted keys. */
  public long rangeDeletions() {
    return rangeDeletions;
  }

  /** Whether any tree may have hidden keys to take out. */
  public boolean needsPurge() {
    return all.stream().anyMatch(LiveTree::needsPurge);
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
      each.drop();
      all.remove(each);
    }
  }
}
