package io.packtree.internal.engine.btree;

import io.packtree.internal.engine.leaf.LeafFormat;
import java.util.ArrayList;
import java.util.List;

/**
 * How a tree's pages are written. Reading needs none of it, so it may differ from run to run.
 *
 * @param maxChildren a branch with more is split
 */
public record TreeFormat(LeafFormat leaves, int maxChildren) {

  /** Long separators and filters fill a branch sooner. */
  private static final int MAX_BRANCH_BYTES = 16 << 10;

  private static final int FEWEST_CHILDREN_OF_A_PIECE = 4;

  public TreeFormat {
    if (maxChildren < 2 * FEWEST_CHILDREN_OF_A_PIECE) {
      throw new IllegalArgumentException("No branch can be full at " + maxChildren + " children");
    }
  }

  /** Cuts a branch into as few equal pieces as will do. An empty one gives none. */
  List<Branch> split(Branch branch) {
    int size = branch.size();
    int count = pieces(branch);
    if (count == 1) {
      return List.of(branch);
    }
    List<Branch> pieces = new ArrayList<>(count);
    for (long i = 0; i < count; i++) {
      int from = (int) (size * i / count);
      int to = (int) (size * (i + 1) / count);
      pieces.add(new BranchBuilder(branch.level()).copy(branch, from, to).build());
    }
    return pieces;
  }

  int pieces(Branch branch) {
    int byBytes = branch.records.length / MAX_BRANCH_BYTES + 1;
    return Math.max(
        (branch.size() + maxChildren - 1) / maxChildren,
        Math.min(byBytes, branch.size() / FEWEST_CHILDREN_OF_A_PIECE));
  }

  boolean isSparse(Branch branch) {
    return branch.size() < 2
        || (branch.size() < maxChildren / 8 && branch.records.length < MAX_BRANCH_BYTES / 8);
  }
}
