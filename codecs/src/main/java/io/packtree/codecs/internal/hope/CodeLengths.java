package io.packtree.codecs.internal.hope;

import java.util.Arrays;

/**
 * Finds the lengths of a Hu-Tucker code: the shortest prefix code whose words are in the order of
 * their symbols. The method is Garsia and Wachs's, which reaches the same cost more simply.
 */
final class CodeLengths {
  // The trees that are not yet joined, in a row. Trees below the number of symbols are symbols.
  private final long[] weights;
  private final int[] trees;
  private int size;

  private final int[] parents;
  private int nextTree;

  private CodeLengths(int symbols) {
    weights = new long[symbols];
    trees = new int[symbols];
    parents = new int[2 * symbols - 1];
    nextTree = symbols;
  }

  /** Raises the weights of the rarest symbols until no length is over {@code mostBits}. */
  static int[] limited(long[] weights, int mostBits) {
    // Scaled, so that a symbol that was never seen can weigh far less than one that was seen once.
    long[] scaled = Arrays.stream(weights).map(weight -> weight << mostBits).toArray();
    for (long least = Math.max(1, Arrays.stream(weights).sum() / 2); ; least += (least + 1) / 2) {
      long floor = least;
      int[] lengths = optimal(Arrays.stream(scaled).map(w -> Math.max(w, floor)).toArray());
      if (Arrays.stream(lengths).allMatch(length -> length <= mostBits)) {
        return lengths;
      }
    }
  }

  static int[] optimal(long[] weights) {
    CodeLengths row = new CodeLengths(weights.length);
    for (int symbol = 0; symbol < weights.length; symbol++) {
      row.weights[row.size] = weights[symbol];
      row.trees[row.size++] = symbol;
      row.joinFrom(row.size - 1);
    }
    while (row.size > 1) {
      row.joinFrom(row.join(row.size - 2));
    }
    int[] depths = new int[row.parents.length];
    for (int tree = depths.length - 2; tree >= 0; tree--) {
      depths[tree] = depths[row.parents[tree]] + 1;
    }
    return Arrays.copyOf(depths, weights.length);
  }

  /**
   * Joins the leftmost pair whose first tree is no heavier than the tree after it, while any is.
   */
  private void joinFrom(int changed) {
    int after = changed;
    while (after < size) {
      boolean joins = after >= 2 && weights[after - 2] <= weights[after];
      after = joins ? join(after - 2) : after + 1;
    }
  }

  /** Joins two neighbours, moves them left past all lighter trees, and returns where they are. */
  private int join(int first) {
    long weight = weights[first] + weights[first + 1];
    parents[trees[first]] = nextTree;
    parents[trees[first + 1]] = nextTree;
    size--;
    System.arraycopy(weights, first + 2, weights, first + 1, size - first - 1);
    System.arraycopy(trees, first + 2, trees, first + 1, size - first - 1);
    int at = first;
    for (; at > 0 && weights[at - 1] < weight; at--) {
      weights[at] = weights[at - 1];
      trees[at] = trees[at - 1];
    }
    weights[at] = weight;
    trees[at] = nextTree++;
    return at;
  }
}
