package io.packtree.internal.engine.btree;

import static io.packtree.internal.engine.bytes.MalformedException.require;

import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.bytes.MalformedException;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.PageContent;
import io.packtree.internal.engine.cache.SidePage;
import io.packtree.internal.engine.checkpoint.Root;
import io.packtree.internal.engine.checkpoint.Roots;
import io.packtree.internal.engine.checkpoint.Storage;
import io.packtree.internal.engine.dictionary.Dictionary;
import io.packtree.internal.engine.dictionary.KeyCodes;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.filter.BloomFilter;
import io.packtree.internal.engine.leaf.Leaf;
import io.packtree.internal.engine.leaf.LeafCursor;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads every page of a database and verifies what the rest of the code takes for granted. Throws
 * {@link MalformedException} at the first flaw. Needs the store's lock.
 */
public final class TreeChecker {
  private final CachedPages source;
  private final Consumer<Page> visitor;
  private final Consumer<Leaf> leafVisitor;

  // Those of the tree being checked.
  private @Nullable Page filter;

  private TreeChecker(Storage storage, Consumer<Page> visitor, Consumer<Leaf> leafVisitor) {
    this.leafVisitor = leafVisitor;
    this.source = new CachedPages(storage.pager(), Map.of());
    this.visitor = visitor;
  }

  /**
   * Checks the live trees and the space that they take.
   *
   * @param unfinished pages that are written and in no tree yet
   */
  public static void check(Storage storage, Roots liveRoots, List<Page> unfinished) {
    storage.checkSpace(
        claim -> {
          unfinished.forEach(claim);
          new TreeChecker(storage, claim, leaf -> {}).checkRoots(liveRoots);
        });
  }

  /** The same for a file that is only read. Each leaf is shown before it is checked. */
  public static void checkDurable(Storage storage, Consumer<Leaf> visitor) {
    storage.checkSpace(
        claim -> new TreeChecker(storage, claim, visitor).checkRoots(storage.durableRoots()));
  }

  /** Leaves out the space. */
  public static void checkDurableTrees(Storage storage) {
    new TreeChecker(storage, page -> {}, leaf -> {}).checkRoots(storage.durableRoots());
  }

  private void checkRoots(Roots roots) {
    roots.sidePages().forEach(visitor);
    source.setDictionaries(roots.dictionaries());
    roots.dictionaries().keySet().forEach(this::checkDictionary);
    for (int i = 0; i < roots.trees().size(); i++) {
      Root tree = roots.trees().get(i);
      filter = tree.filter();
      require(filter == null || i > 0, "the main tree has a run's filter");
      Map<Integer, Page> declared = new HashMap<>(roots.dictionaries());
      declared.keySet().retainAll(tree.dictionaries());
      source.setDictionaries(declared);
      long entries = check(tree.page(), source.root(tree.page()), KeyRange.ALL, i > 0);
      require(entries == tree.entries(), "a tree's entry count is wrong");
    }
  }

  private void checkDictionary(int id) {
    if (source.dictionary(id, SidePage.class) instanceof Dictionary forValues) {
      require(forValues.id() == id, "a dictionary has the wrong id");
    } else {
      source.keyCodes(id);
    }
  }

  private long check(Page page, PageContent node, KeyRange range, boolean isRun) {
    visitor.accept(page);
    if (!(node instanceof Branch branch)) {
      leafVisitor.accept((Leaf) node);
      return check((Leaf) node, range, isRun);
    }
    require(branch.size() >= 2, "a branch has a single child");
    long entries = 0;
    for (int i = 0; i < branch.size(); i++) {
      byte[] low = i == 0 ? range.low() : branch.separator(i);
      byte[] high = i == branch.size() - 1 ? range.high() : branch.separator(i + 1);
      if (i > 0 && low != null) {
        require(!range.startsAfter(low) && !range.endsBefore(low), "a separator is out of range");
        require(branch.childFor(low) == i, "a branch's index disagrees with its separators");
      }
      PageContent child = source.child(branch, i);
      long below = check(branch.child(i), child, new KeyRange(low, high), isRun);
      if (branch.hasSummary(i)) {
        checkSummary(branch, i, (Leaf) child);
      }
      require(below > 0, "a leaf is empty");
      entries += below;
      source.pager.evictToBudget();
    }
    return entries;
  }

  private void checkSummary(Branch parent, int index, Leaf leaf) {
    require(parent.entries(index) == leaf.entries(), "a leaf's entry count is wrong");
    LeafCursor cursor = new LeafCursor(true);
    for (boolean more = cursor.seek(leaf, null); more; more = cursor.advance()) {
      byte[] key = cursor.key();
      require(
          source.isWorthSearching(parent, index, key)
              && source.surfMayHold(parent, index, key)
              && source.mayIntersect(parent, index, KeyRange.closed(key, key)),
          "a filter hides a key");
    }
  }

  private long check(Leaf leaf, KeyRange range, boolean isRun) {
    if (leaf.keyDictionary() != KeyCodes.NONE) {
      source.keyCodes(leaf.keyDictionary());
    }
    ByteBuffer encoded = leaf.encode();
    byte[] stored = new byte[encoded.limit() + PageContent.PADDING];
    encoded.get(stored, 0, encoded.limit());
    require(
        Leaf.decode(stored, leaf.length()).entries() == leaf.entries(), "a leaf's index is stale");

    long entries = 0;
    byte[] previous = null;
    LeafCursor cursor = new LeafCursor(true);
    for (boolean more = cursor.seek(leaf, null); more; more = cursor.advance()) {
      byte[] key = cursor.key();
      byte[] value = cursor.value(source);
      require(previous == null || ByteArrays.compare(previous, key) < 0, "a leaf is out of order");
      require(!range.startsAfter(key) && !range.endsBefore(key), "a key is in the wrong leaf");
      require(isRun || value != Entries.TOMBSTONE, "the main tree holds a tombstone");

      require(Arrays.equals(value, leaf.get(key, source)), "a search misses a key");
      require(source.mayHold(filter, BloomFilter.hash(key)), "a filter hides a key");
      previous = key;
      entries++;
    }
    return entries;
  }
}
