package io.packtree.internal.engine.btree;

import static io.packtree.internal.engine.bytes.MalformedException.require;

import io.packtree.codecs.internal.trie.Surf;
import io.packtree.internal.engine.bytes.MalformedException;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.PageContent;
import io.packtree.internal.engine.cache.Pager;
import io.packtree.internal.engine.cache.SidePage;
import io.packtree.internal.engine.dictionary.Dictionary;
import io.packtree.internal.engine.dictionary.KeyCodes;
import io.packtree.internal.engine.entry.Decompressor;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.DamagedFileException;
import io.packtree.internal.engine.filter.FilterEffect;
import io.packtree.internal.engine.filter.LeafFilter;
import io.packtree.internal.engine.filter.RunFilter;
import io.packtree.internal.engine.leaf.Leaf;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** A way to read the pages of trees, and the dictionaries that those need. */
public abstract sealed class PageSource implements Decompressor permits CachedPages, PinnedPages {
  private static final int MOST_ABSENCES = 16;

  public final Pager pager;

  /** By id. */
  Map<Integer, Page> dictionaries;

  /** A scan asks the filters of every tree about the same range. Threads may race here. */
  private @Nullable EncodedRange lastRange;

  /**
   * Rises with each lookup that finds nothing, and falls with the others. Only speed depends on it.
   */
  private int recentAbsences;

  /** Lookups of a key that a tree lacks, by whether a filter said so. Exact only under the lock. */
  private long filterSkips;

  private long filterMisses;

  private record EncodedRange(KeyRange plain, int dictionary, KeyRange encoded) {}

  private interface Question {
    boolean ask(Surf surf, int dictionary);
  }

  PageSource(Pager pager, Map<Integer, Page> dictionaries) {
    this.pager = pager;
    this.dictionaries = dictionaries;
  }

  public static PageContent decode(byte[] bytes, int length) {
    byte kind = length == 0 ? 0 : bytes[0];
    return switch (kind) {
      case Leaf.KIND -> Leaf.decode(bytes, length);
      case RunFilter.KIND -> RunFilter.decode(bytes, length);
      case Dictionary.KIND -> Dictionary.decode(bytes, length);
      case KeyCodes.KIND -> KeyCodes.decode(bytes, length);
      default -> {
        require(Branch.isKind(kind), "a page is of an unknown kind");
        yield Branch.decode(bytes, length);
      }
    };
  }

  public final FilterEffect filterEffect() {
    return new FilterEffect(filterSkips, filterMisses, pager.leavesSkipped().sum());
  }

  /** A page that no branch points to. */
  abstract PageContent read(Page page);

  public final PageContent root(Page page) {
    PageContent root = read(page);
    if (root instanceof SidePage) {
      throw misplaced();
    }
    return bound(root);
  }

  /** False only if the run with this filter, if it has one, lacks the key with this hash. */
  public final boolean mayHold(@Nullable Page filter, long hash) {
    if (filter == null) {
      return true;
    }
    if (read(filter) instanceof RunFilter content) {
      boolean mayHold = content.mayHold(hash);
      filterSkips += mayHold ? 0 : 1;
      return mayHold;
    }
    throw misplaced();
  }

  /** A dictionary of either kind. */
  PageContent readDictionary(Page page) {
    return read(page);
  }

  public final <T extends SidePage> T dictionary(int id, Class<T> kind) {
    Page page = dictionaries.get(id);
    if (page == null) {
      throw pager.damaged(new MalformedException("a dictionary is missing"));
    }
    PageContent content = readDictionary(page);
    if (!kind.isInstance(content)) {
      throw misplaced();
    }
    return kind.cast(content);
  }

  public final KeyCodes keyCodes(int id) {
    KeyCodes codes = dictionary(id, KeyCodes.class);
    if (codes.id() != id) {
      throw misplaced();
    }
    return codes;
  }

  /** Takes any failure for damage. */
  @Override
  public final byte[] decompress(byte[] bytes, int from, int to) {
    try {
      Dictionary dictionary = dictionary(Dictionary.idOf(bytes, from, to), Dictionary.class);
      return dictionary.decompress(bytes, from, to);
    } catch (MalformedException e) {
      throw pager.damaged(e);
    }
  }

  public abstract PageContent child(Branch parent, int index);

  /** A leaf for one lookup. */
  abstract Leaf leafToSearch(Branch parent, int index);

  /** Some of the next leaves from {@code index} on, if reading them together saves time. */
  abstract List<PageContent> readAhead(Branch parent, int index, int step, int most);

  /**
   * Makes a child ready for use. Levels fall by one at each step, so no descent can go on for ever.
   */
  final PageContent accept(Branch parent, PageContent child) {
    int level = child instanceof Branch branch ? branch.level() : child instanceof Leaf ? 0 : -1;
    if (level != parent.level() - 1) {
      throw misplaced();
    }
    return bound(child);
  }

  private PageContent bound(PageContent node) {
    // Asked for at each use, so that the cache keeps the codes for as long as any of their leaves.
    if (node instanceof Leaf leaf && leaf.keyDictionary() != KeyCodes.NONE) {
      leaf.bind(keyCodes(leaf.keyDictionary()));
    }
    return node;
  }

  private DamagedFileException misplaced() {
    return pager.damaged(new MalformedException("a page lies at the wrong level"));
  }

  /** The value in one tree, which may be a tombstone, or null. */
  public final byte @Nullable [] get(Page root, byte[] key, Decompressor decompressor) {
    PageContent node = root(root);
    while (node instanceof Branch branch) {
      int index = branch.childFor(key);
      if (branch.level() == 1) {
        boolean isSearched = isWorthSearching(branch, index, key);
        byte[] value = isSearched ? search(leafToSearch(branch, index), key, decompressor) : null;
        filterSkips += isSearched ? 0 : 1;
        filterMisses += isSearched && value == null ? 1 : 0;
        recentAbsences =
            Math.max(0, Math.min(MOST_ABSENCES, recentAbsences + (value == null ? 1 : -1)));
        return value;
      }
      node = child(branch, index);
    }
    return search((Leaf) node, key, decompressor);
  }

  private static byte @Nullable [] search(Leaf leaf, byte[] key, Decompressor decompressor) {
    return leaf.get(key, decompressor);
  }

  /** False only if the leaf lacks the key. A SuRF takes half as long as a search in memory. */
  final boolean isWorthSearching(Branch parent, int index, byte[] key) {
    if (!parent.hasFilters()) {
      return true;
    }
    int from = parent.filterAt(index);
    int to = parent.offset(index, Branch.END);
    if (!LeafFilter.lacksBloom(parent.records, from, to)) {
      return LeafFilter.bloomMayHold(parent.records, from, to, key);
    }
    boolean isProbablyHeld = recentAbsences < MOST_ABSENCES / 2;
    return (isProbablyHeld && parent.isCached(index)) || surfMayHold(parent, index, key);
  }

  final boolean surfMayHold(Branch parent, int index, byte[] key) {
    return askSurf(
        parent,
        index,
        (surf, id) -> surf.mayContain(id == KeyCodes.NONE ? key : keyCodes(id).encodeKey(key)));
  }

  /** False only if the leaf has no key in the range. */
  final boolean mayIntersect(Branch parent, int index, KeyRange range) {
    return askSurf(
        parent,
        index,
        (surf, id) -> {
          KeyRange bounds = id == KeyCodes.NONE ? range : encoded(range, id);
          return surf.mayIntersect(
              Objects.requireNonNullElse(bounds.low(), new byte[0]), bounds.high());
        });
  }

  @SuppressWarnings("ReferenceEquality") // A range's arrays never change.
  private KeyRange encoded(KeyRange range, int id) {
    EncodedRange known = lastRange;
    if (known == null || known.plain != range || known.dictionary != id) {
      known = new EncodedRange(range, id, range.map(keyCodes(id)::encodeKey));
      lastRange = known;
    }
    return known.encoded;
  }

  private boolean askSurf(Branch parent, int index, Question question) {
    int to = parent.offset(index, Branch.END);
    int at = LeafFilter.surfAt(parent.records, parent.filterAt(index), to);
    try {
      return at == to
          || question.ask(
              LeafFilter.surf(parent.records, at, to),
              LeafFilter.dictionaryOf(parent.records, at, to));
    } catch (MalformedException | IllegalArgumentException | IndexOutOfBoundsException e) {
      throw pager.damaged(new MalformedException("a filter is malformed: " + e.getMessage()));
    }
  }

  public final Leaf anyLeaf(Page root, RandomGenerator random) {
    PageContent node = root(root);
    while (node instanceof Branch branch) {
      node = child(branch, random.nextInt(branch.size()));
    }
    return (Leaf) node;
  }
}
