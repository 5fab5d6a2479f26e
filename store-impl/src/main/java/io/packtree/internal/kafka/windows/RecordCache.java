package io.packtree.internal.kafka.windows;

import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.internals.WrappedStateStore;

/** Finds Streams' record cache, which merges its own entries into each of a store's scans. */
final class RecordCache {
  private RecordCache() {}

  /** The caches have no type of their own: every wrapper claims to be a cached store. */
  static boolean isAmongWrappers(StateStore root) {
    return root instanceof WrappedStateStore<?, ?, ?> wrapper
        && (wrapper.getClass().getSimpleName().startsWith("Caching")
            || isAmongWrappers(wrapper.wrapped()));
  }
}
