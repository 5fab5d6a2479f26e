package io.packtree.internal.engine.view;

import static io.packtree.internal.engine.entry.Entries.TOMBSTONE;

import io.packtree.internal.engine.batch.BlockVisitor;
import io.packtree.internal.engine.btree.LeafWalk;
import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.bytes.MalformedException;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.Readers;
import io.packtree.internal.engine.checkpoint.Root;
import io.packtree.internal.engine.checkpoint.Roots;
import io.packtree.internal.engine.checkpoint.Storage;
import io.packtree.internal.engine.dictionary.Dictionaries;
import io.packtree.internal.engine.entry.Decompressor;
import io.packtree.internal.engine.entry.EntrySource;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.filter.BloomFilter;
import io.packtree.internal.engine.stage.Stage;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A store's contents at one moment, as layers from the main tree up. It can be read without the
 * store's lock while a pin keeps its pages and its stages are {@linkplain #holdStages held}.
 */
public final class Version {
  private final List<Layer> layers;
  private final Dictionaries dictionaries;

  public Version(List<Layer> layers, Dictionaries dictionaries) {
    this.dictionaries = dictionaries;
    this.layers = layers;
  }

  /** The contents of the checkpoint on disk. Needs the store's lock. */
  public static Version ofCheckpoint(Storage storage) {
    Roots roots = storage.durableRoots();
    double entries = roots.trees().stream().mapToDouble(Root::entries).sum();
    double bytesAnEntry =
        storage.formatVersion() > 1 ? 0 : storage.durablePageBytes() / Math.max(1, entries);
    try {
      return new Version(
          roots.trees().stream().<Layer>map(root -> TreeLayer.of(root, bytesAnEntry)).toList(),
          Dictionaries.of(roots));
    } catch (MalformedException e) {
      throw storage.pager().damaged(e);
    }
  }

  public List<Layer> layers() {
    return layers;
  }

  public Dictionaries dictionaries() {
    return dictionaries;
  }

  public Map<Integer, Page> dictionaryPages() {
    return dictionaries.pages();
  }

  /** The same contents, with runs in the place of the slices that have been written. */
  public Version refreshed() {
    List<Layer> fresh = new ArrayList<>(layers.size());
    Dictionaries needed = dictionaries;
    for (Layer layer : layers) {
      PendingRun.Written written =
          layer instanceof StageLayer staged ? staged.pending().written : null;
      fresh.add(written == null ? layer : written.run().hiding(layer.hidden()));
      needed = written == null ? needed : needed.and(written.dictionaries());
    }
    return new Version(fresh, needed);
  }

  public boolean isAllInTrees() {
    return layers.stream().allMatch(TreeLayer.class::isInstance);
  }

  /** Leaves out the stages. */
  public Roots roots() {
    return dictionaries.toRoots(
        layers.stream()
            .filter(TreeLayer.class::isInstance)
            .map(layer -> ((TreeLayer) layer).toRoot())
            .toList());
  }

  /** Keeps its stages in memory for a snapshot. Needs the store's lock, as does the result. */
  public Readers.Holdings holdStages() {
    List<Stage> stages = new ArrayList<>();
    for (Layer layer : layers) {
      if (layer instanceof StageLayer staged) {
        stages.add(staged.slice().stage());
        staged.slice().stage().holdForSnapshot();
      }
    }
    return new HeldStages(stages);
  }

  private record HeldStages(List<Stage> stages) implements Readers.Holdings {
    @Override
    public boolean areOutdated() {
      return stages.stream().anyMatch(Stage::isOutdated);
    }

    @Override
    public void release() {
      stages.forEach(Stage::releaseForSnapshot);
    }
  }

  /** The newest value, which may be a tombstone, or null. */
  public byte @Nullable [] get(PageSource pages, byte[] key, Decompressor decompressor) {
    long hash = BloomFilter.hash(key);
    byte[] value = null;
    for (int i = layers.size() - 1; i >= 0 && value == null; i--) {
      Layer layer = layers.get(i);
      value = layer.hidden().contains(key) ? null : layer.get(pages, key, hash, decompressor);
    }
    return value;
  }

  /**
   * About the space that a key's newest entry takes, or 0 if it has none. The layers must be trees.
   */
  public double storedBytesOf(PageSource pages, byte[] key) {
    long hash = BloomFilter.hash(key);
    for (int i = layers.size() - 1; i >= 0; i--) {
      TreeLayer tree = (TreeLayer) layers.get(i);
      if (!tree.hidden().contains(key)) {
        byte[] stored = tree.get(pages, key, hash, Decompressor.NONE);
        if (stored != null) {
          return stored == TOMBSTONE ? 0 : tree.size().bytesOfEntry(key.length, stored.length);
        }
      }
    }
    return 0;
  }

  /** The newest entry of each key in a range as it is stored, tombstones included. */
  public EntrySource entries(PageSource pages, KeyRange range, boolean forward) {
    List<EntrySource> sources = new ArrayList<>(layers.size() + 4);
    for (Layer layer : layers) {
      if (layer.hidden().isEmpty()) {
        layer.addSources(sources, pages, range, forward);
        continue;
      }
      List<KeyRange> visible = layer.hidden().gapsIn(range);
      if (!forward) {
        Collections.reverse(visible);
      }
      if (!visible.isEmpty()) {
        sources.add(new RangeChain(visible, part -> entriesOf(layer, pages, part, forward)));
      }
    }
    return MergingCursor.over(sources, forward);
  }

  private static EntrySource entriesOf(
      Layer layer, PageSource pages, KeyRange range, boolean forward) {
    List<EntrySource> sources = new ArrayList<>();
    layer.addSources(sources, pages, range, forward);
    return MergingCursor.over(sources, forward);
  }

  /** Shows each live entry of a range once, in batches that come in no particular order. */
  public void scan(PageSource pages, KeyRange range, BlockVisitor visitor, Runnable checkOpen) {
    BlockScan.run(layers, pages, range, visitor, checkOpen);
  }

  /** Keys that cut a range into parts of at most so many leaves of each tree, in no order. */
  public List<byte[]> cuts(PageSource pages, KeyRange range, int leavesApart) {
    List<byte[]> cuts = new ArrayList<>();
    for (Layer layer : layers) {
      if (layer instanceof TreeLayer tree) {
        LeafWalk walk = new LeafWalk(pages, tree.root(), true).seek(range);
        for (int passed = 1; walk.advanceWithin(range); passed++) {
          if (passed % leavesApart == 0) {
            cuts.add(walk.low());
          }
        }
      }
    }
    return cuts;
  }

  /** Whether it is one tree, whose keys all come before this one. */
  public boolean endsBefore(PageSource pages, byte[] key) {
    return layers.size() == 1 && !entries(pages, new KeyRange(key, null), true).next();
  }

  /** The main tree's root, if every entry there counts unless a newer layer overrides it. */
  private @Nullable Page base() {
    return !layers.isEmpty() && layers.get(0) instanceof TreeLayer main && main.hidden().isEmpty()
        ? main.root()
        : null;
  }

  /** All that is not in the {@link #base}. */
  private Version aboveBase() {
    return base() == null ? this : new Version(layers.subList(1, layers.size()), dictionaries);
  }

  /** Exact. It reads what is above the base, and the base's leaves that may have those keys. */
  public long count(PageSource pages, Runnable checkOpen) {
    Page base = base();
    long count = base == null ? 0 : ((TreeLayer) layers.get(0)).size().entries();
    EntrySource changes = aboveBase().entries(pages, KeyRange.ALL, true);
    LeafWalk walk = null;
    while (changes.next()) {
      checkOpen.run();
      count += changes.value() == TOMBSTONE ? 0 : 1;
      if (base != null) {
        walk = walk != null ? walk : new LeafWalk(pages, base, true);
        byte[] key = changes.key();
        count -= walk.seek(new KeyRange(key, null)).mayHold(key) && walk.leaf().holds(key) ? 1 : 0;
      }
    }
    return count;
  }
}
