package io.packtree.internal.engine.aggregate;

/** The side of an aggregate query that a store sees. */
public interface Aggregation<R> {
  /** Throws {@link UnsuitableQueryException} if the store or its data does not suit it. */
  R run(Subject subject);
}
