package io.packtree.internal.kafka.windows;

import io.packtree.internal.kafka.open.ReadView;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A window or session store's reads at one isolation level. */
record SegmentReader(SegmentedStore store, IsolationLevel level) {
  private static final Logger LOG = LoggerFactory.getLogger(SegmentReader.class);

  byte @Nullable [] get(Bytes key, long timeMs, long tiebreak) {
    byte[] row = store.keys().encode(SegmentedStore.bytesOf(key), timeMs, tiebreak);
    try {
      ReadView view = store.readView(level);
      return timeMs < store.earliestVisibleMs(view.streamTimeMs()) ? null : view.get(row);
    } catch (RuntimeException e) {
      throw store.failure(e);
    }
  }

  Scan scan(Selection selection, Scan.Route route) {
    if (selection.hasKeysReversed()) {
      LOG.warn(
          "A fetch from store {} is empty because its first key is above its last. Keys are ordered"
              + " as unsigned bytes, which puts negative numbers after positive ones.",
          store.name());
    }
    return new Scan(store, store.readView(level), selection, route);
  }
}
