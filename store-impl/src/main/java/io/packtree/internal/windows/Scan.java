package io.packtree.internal.windows;

import io.packtree.internal.database.Snapshot;
import io.packtree.internal.state.ReadView;
import java.util.Objects;

/** A read of many entries, before it has a snapshot. */
record Scan(SegmentedStore store, ReadView view, Selection selection, Route route) {
  enum Route {
    SEGMENTS,
    INDEX,
    /** Also shows what has expired but is not dropped yet, so that it is still emitted. */
    WHOLE_INDEX
  }

  /** Needs the lock under which the snapshot was taken. */
  Rows rowsOf(Snapshot snapshot) {
    long streamTimeMs = view.streamTimeMs();
    long earliestMs =
        route == Route.WHOLE_INDEX ? 0 : Math.max(0, store.earliestVisibleMs(streamTimeMs));
    Selection visible = selection.within(earliestMs, streamTimeMs);
    if (visible.fromMs() > visible.toMs()) {
      return Rows.NONE;
    }
    return route == Route.SEGMENTS
        ? new SegmentScan(snapshot, store.keys(), visible)
        : Objects.requireNonNull(store.index()).scan(snapshot, visible);
  }
}
