package io.packtree.internal.btree;

import static io.packtree.internal.file.MalformedException.require;

import io.packtree.internal.cache.Page;
import io.packtree.internal.cache.PageContent;
import io.packtree.internal.cache.Pager;
import io.packtree.internal.cache.SidePage;
import io.packtree.internal.dictionary.Dictionary;
import io.packtree.internal.file.DamagedFileException;
import io.packtree.internal.file.MalformedException;
import io.packtree.internal.file.OutOfLine;
import io.packtree.internal.leaf.KeyFilter;
import io.packtree.internal.leaf.Leaf;
import io.packtree.internal.leaf.Unpacker;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** A way to read the pages of trees. */
public abstract sealed class PageSource permits CachedPages, PinnedPages {
  public final Pager pager;

  PageSource(Pager pager) {
    this.pager = pager;
  }

  public static PageContent decode(byte[] bytes, int length) {
    byte kind = length == 0 ? 0 : bytes[0];
    if (kind == RunFilter.KIND) {
      return RunFilter.decode(bytes, length);
    }
    if (kind == Dictionary.KIND) {
      return Dictionary.decode(bytes, length);
    }
    require(kind == Leaf.KIND || Branch.isKind(kind), "a page is of an unknown kind");
    return kind == Leaf.KIND ? Leaf.decode(bytes, length) : Branch.decode(bytes, length);
  }

  /** A page that no branch points to. */
  abstract PageContent read(Page page);

  public final PageContent root(Page page) {
    PageContent root = read(page);
    if (root instanceof SidePage) {
      throw misplaced();
    }
    return root;
  }

  /** False only if the run with this filter, if it has one, lacks the key with this hash. */
  public final boolean mayHold(@Nullable Page filter, long hash) {
    if (filter == null) {
      return true;
    }
    if (read(filter) instanceof RunFilter content) {
      return content.mayHold(hash);
    }
    throw misplaced();
  }

  public Dictionary dictionary(Page page) {
    if (read(page) instanceof Dictionary dictionary) {
      return dictionary;
    }
    throw misplaced();
  }

  /** Unpacks values with these dictionaries, and takes any failure for damage. */
  public final Unpacker unpacker(Map<Integer, Page> dictionaries) {
    return (bytes, from, to) -> {
      try {
        Page page = dictionaries.get(Dictionary.idOf(bytes, from, to));
        if (page == null) {
          throw new MalformedException("a value's dictionary is missing");
        }
        Dictionary dictionary = dictionary(page);
        return OutOfLine.get(() -> dictionary.unpack(bytes, from, to));
      } catch (MalformedException e) {
        throw pager.damaged(e);
      }
    };
  }

  public abstract PageContent child(Branch parent, int index);

  /** A leaf for one lookup. */
  abstract Leaf leafToSearch(Branch parent, int index);

  /** Some of the next leaves from {@code index} on, if reading them together saves time. */
  abstract List<PageContent> readAhead(Branch parent, int index, int step, int most);

  /** Levels fall by one at each step, so no descent can go on for ever. */
  final PageContent checkLevel(Branch parent, PageContent child) {
    int level = child instanceof Branch branch ? branch.level() : child instanceof Leaf ? 0 : -1;
    if (level != parent.level() - 1) {
      throw misplaced();
    }
    return child;
  }

  private DamagedFileException misplaced() {
    return pager.damaged(new MalformedException("a page lies at the wrong level"));
  }

  /**
   * The value in one tree, which may be a tombstone, or null.
   *
   * @param hash the key's {@link KeyFilter#hash}
   */
  public final byte @Nullable [] get(Page root, byte[] key, long hash, Unpacker unpacker) {
    PageContent node = root(root);
    while (node instanceof Branch branch) {
      int index = branch.childFor(key);
      if (branch.level() == 1) {
        return branch.mayHold(index, hash)
            ? search(leafToSearch(branch, index), key, unpacker)
            : null;
      }
      node = child(branch, index);
    }
    return search((Leaf) node, key, unpacker);
  }

  private static byte @Nullable [] search(Leaf leaf, byte[] key, Unpacker unpacker) {
    return OutOfLine.apply(Leaf::get, leaf, key, unpacker);
  }

  public final Leaf anyLeaf(Page root, RandomGenerator random) {
    PageContent node = root(root);
    while (node instanceof Branch branch) {
      node = child(branch, random.nextInt(branch.size()));
    }
    return (Leaf) node;
  }
}
