package io.packtree.internal.engine.filter;

import io.packtree.codecs.internal.trie.SurfBuilder;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.jvm.ThreadScratch;

/** Each thread's working memory for building filters. */
final class FilterScratch {
  private static final ThreadScratch<FilterScratch> BY_THREAD =
      new ThreadScratch<>(FilterScratch::new);

  final Entries decoded = new Entries();
  final Entries encodedKeys = new Entries();
  final SurfBuilder surf = new SurfBuilder();

  private FilterScratch() {}

  static FilterScratch get() {
    return BY_THREAD.get();
  }
}
