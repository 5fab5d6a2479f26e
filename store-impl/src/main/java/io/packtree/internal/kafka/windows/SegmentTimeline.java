package io.packtree.internal.kafka.windows;

import io.packtree.internal.engine.aggregate.Timeline;
import io.packtree.internal.engine.entry.KeyRange;

/** A store's {@link SegmentKeys}, for aggregates. */
record SegmentTimeline(SegmentKeys keys, boolean hasSessions, long earliestMs) implements Timeline {
  @Override
  public int headerBytes() {
    return SegmentKeys.HEADER_BYTES;
  }

  @Override
  public int suffixBytes() {
    return keys.suffixBytes();
  }

  @Override
  public KeyRange rowsBetween(long fromMs, long toMs) {
    return SegmentKeys.ofSegments(keys.segmentOf(fromMs), keys.segmentOf(toMs));
  }
}
