package io.packtree.internal.engine.btree;

import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.PageWriter;
import io.packtree.internal.engine.file.Extent;
import java.util.List;
import java.util.function.Consumer;

/** Writes a whole tree from its leaves up, past the cache. Needs no lock. */
public final class TreeWriter {
  private TreeWriter() {}

  /**
   * Writes the branches over at least one leaf.
   *
   * @param branches is given each of them
   * @return the root
   */
  public static Page write(
      List<StoredLeaf> leaves,
      long epoch,
      TreeFormat format,
      PageWriter writer,
      Consumer<Page> branches) {
    Branch top = BranchBuilder.of(leaves, epoch);
    while (top.size() > 1) {
      List<Branch> pieces = format.split(top);
      List<Extent> extents = writer.writeAll(pieces);
      BranchBuilder above = new BranchBuilder(top.level() + 1);
      for (int i = 0; i < pieces.size(); i++) {
        Page page = new Page(epoch, extents.get(i));
        branches.accept(page);
        above.add(pieces.get(i).separator(0), page);
      }
      top = above.build();
    }
    return top.peek(0);
  }
}
