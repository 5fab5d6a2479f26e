package io.packtree.internal.engine.batch;

import io.packtree.internal.engine.leaf.Leaf;
import io.packtree.internal.engine.leaf.WideSum;
import org.jspecify.annotations.Nullable;

/** The keys or the values of one {@link Batch} after another, as signed numbers. */
public interface BlockNumbers {
  /**
   * Moves to the batch's present entries.
   *
   * @throws UnsuitableQueryException if a selected one is not such a number
   */
  void read(Batch batch);

  /** No number is less. It comes from descriptors, and may be far from tight. */
  default long floor() {
    return Long.MIN_VALUE;
  }

  /** No number is greater. */
  default long ceiling() {
    return Long.MAX_VALUE;
  }

  /** A number for each entry; any number for one that is not selected. Not to be changed. */
  long[] all();

  /** Adds all entries' numbers without unpacking them, or returns false and adds none. */
  default boolean addPackedTo(WideSum sum) {
    return false;
  }

  /** The sum of a whole leaf, or null unless all its blocks can be summed without unpacking. */
  default @Nullable WideSum sumPacked(Leaf leaf) {
    return null;
  }
}
