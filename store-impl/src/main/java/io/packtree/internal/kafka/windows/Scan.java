package io.packtree.internal.kafka.windows;

import io.packtree.internal.engine.database.Snapshot;
import io.packtree.internal.kafka.open.ReadView;
import java.util.Objects;

/** A read of many entries, before it has a snapshot. */
record Scan(SegmentedStore store, ReadView view, Selection selection, Route route) {
  enum Route {
    SEGMENTS,
    INDEX,
    /** Also shows what has expired but is not dropped yet, so that it is still emitted. */
    WHOLE_INDEX
  }

  /** What is left of the selection at the present stream time. */
  Selection visible() {
    long earliestMs = route == Route.WHOLE_INDEX ? 0 : store.earliestVisibleMs(view.streamTimeMs());
    return selection.notBefore(Math.max(0, earliestMs));
  }

  /** The selected entries of one segment. */
  Rows rowsOf(Snapshot snapshot, long segment, Selection visible) {
    return route == Route.SEGMENTS
        ? new SegmentRows(snapshot, store.keys(), segment, visible)
        : Objects.requireNonNull(store.index()).scan(snapshot, segment, visible);
  }
}
