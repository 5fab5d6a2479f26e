package io.packtree.internal.engine.checkpoint;

import static io.packtree.internal.engine.bytes.MalformedException.require;

import io.packtree.internal.engine.bytes.MalformedException;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.PageContent;
import io.packtree.internal.engine.file.Extent;
import io.packtree.internal.engine.file.SpaceMap;
import io.packtree.internal.engine.file.StoreFile;
import java.util.function.Predicate;

/**
 * Works out the space that a commit's pages take from that of the last checkpoint, by comparing
 * their trees. Nothing reuses the last checkpoint's space, so a page that lies there is one of its
 * pages, as is everything below it. Only branches that differ are read, and they are read from the
 * file, so this needs no lock.
 */
final class SpaceDiff {
  private final StoreFile file;
  private final PageContent.Decoder decoder;
  private final SpaceMap space;

  /** The topmost pages that both commits have. */
  private final SpaceMap shared = new SpaceMap();

  private SpaceDiff(StoreFile file, PageContent.Decoder decoder, SpaceMap space) {
    this.file = file;
    this.decoder = decoder;
    this.space = space;
  }

  /** Every page under the roots must be clean. */
  static SpaceMap of(
      Roots roots, Checkpoint previous, StoreFile file, PageContent.Decoder decoder) {
    SpaceDiff diff = new SpaceDiff(file, decoder, previous.pageSpace());
    try {
      diff.walk(roots, diff::claimIfNew);
      diff.walk(previous.roots(), diff::freeIfGone);
    } catch (MalformedException e) {
      throw file.damaged(e);
    }
    return diff.space;
  }

  private void walk(Roots roots, Predicate<Extent> visitor) {
    roots.trees().forEach(tree -> walk(tree.page(), Integer.MAX_VALUE, visitor));
    roots.sidePages().forEach(page -> walk(page, 1, visitor));
  }

  /** The visitor tells whether to go on below a page. */
  private void walk(Page page, int levelAbove, Predicate<Extent> visitor) {
    Extent extent = page.storedExtent();
    require(extent.end() <= file.size(), "a pointer leads past its end");
    if (visitor.test(extent) && levelAbove > 1) {
      PageContent content = file.read(extent, decoder);
      require(content.level() < levelAbove, "a page lies at the wrong level");
      for (Page child : content.children()) {
        walk(child, content.level(), visitor);
      }
    }
  }

  private boolean claimIfNew(Extent extent) {
    boolean isNew = !space.usesStartOf(extent);
    require(isNew ? space.claim(extent) : shared.claim(extent), "two pages overlap");
    return isNew;
  }

  private boolean freeIfGone(Extent extent) {
    boolean isGone = !shared.usesStartOf(extent);
    require(!isGone || space.free(extent), "the space map disagrees with the tree");
    return isGone;
  }
}
