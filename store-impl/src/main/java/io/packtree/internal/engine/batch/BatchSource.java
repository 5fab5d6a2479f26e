package io.packtree.internal.engine.batch;

import io.packtree.internal.engine.leaf.Leaf;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The entries of a range in key order, a batch at a time, tombstones included. */
public interface BatchSource {
  /**
   * Moves the batch to the first or the next entries, with those in the range selected. Not to be
   * called again once it has returned false.
   *
   * @param taker is offered leaves that lie wholly within the range. Those that it takes are
   *     skipped
   */
  boolean next(Batch batch, Predicate<Leaf> taker);

  /** No key of the batch is less. */
  byte[] start();

  /** Above all keys of the batch, and at most the next one's start. Null if none follows. */
  byte @Nullable [] end();

  /**
   * Must come before the batch's values are read. It selects all entries again if it has to load
   * them.
   */
  default void loadValues(Batch batch) {}
}
