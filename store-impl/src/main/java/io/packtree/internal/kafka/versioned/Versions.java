package io.packtree.internal.kafka.versioned;

import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads the versions of one key after another. Nothing may write meanwhile.
 *
 * @param rows looks up a key of the tree
 * @param segments those that may have rows
 */
record Versions(
    VersionKeys keys, Function<byte[], byte @Nullable []> rows, NavigableSet<Long> segments) {
  /**
   * Where a time before the latest version falls.
   *
   * @param covering the version that was valid then, and its history; both null if none is known
   * @param nextMs when the next version starts, or {@link Span#OPEN}
   */
  record Place(long nextMs, @Nullable History history, History.@Nullable Found covering) {}

  /** With its timestamp in front. */
  byte @Nullable [] latest(byte[] key) {
    return rows.apply(VersionKeys.latestRow(key));
  }

  @Nullable History history(long segment, byte[] key) {
    byte[] value = segments.contains(segment) ? rows.apply(keys.historyRow(segment, key)) : null;
    return value == null ? null : keys.history(segment, value);
  }

  /** Beyond the history's reach, only the latest version is looked at. */
  @Nullable Span asOf(byte[] key, long timeMs, boolean reachesHistory) {
    byte[] latest = latest(key);
    if (latest != null && Span.timeOf(latest) <= timeMs) {
      return Span.ofLatest(latest);
    }
    History.Found covering = reachesHistory ? locate(key, timeMs, latest).covering : null;
    return covering == null ? null : covering.span();
  }

  /** Goes back in time. Each version's start tells in which segment the one before it ends. */
  Place locate(byte[] key, long timeMs, byte @Nullable [] latest) {
    long nextMs = latest == null ? Span.OPEN : Span.timeOf(latest);
    Long segment = segments.floor(latest == null ? Long.MAX_VALUE : keys.segmentOf(nextMs));
    while (segment != null && segment >= keys.segmentOf(timeMs)) {
      long newestLeft = segment - 1;
      History history = history(segment, key);
      if (history != null) {
        if (history.endMs() <= timeMs) {
          break;
        }
        History.Found found = history.find(timeMs);
        if (found.span().fromMs() <= timeMs) {
          return new Place(found.span().toMs(), history, found);
        }
        nextMs = found.span().fromMs();
        newestLeft = Math.min(newestLeft, keys.segmentOf(nextMs));
      }
      segment = segments.floor(newestLeft);
    }
    return new Place(nextMs, null, null);
  }

  /** Those with a value that were valid at some time in a closed range, newest first. */
  List<Span> between(byte[] key, long fromMs, long toMs, boolean reachesHistory) {
    List<Span> spans = new ArrayList<>();
    byte[] latest = latest(key);
    if (latest != null) {
      spans.add(Span.ofLatest(latest));
    }
    for (long segment :
        reachesHistory
            ? segments.tailSet(keys.segmentOf(fromMs), true).descendingSet()
            : List.<Long>of()) {
      History history = history(segment, key);
      spans.addAll(history == null ? List.of() : history.spans());
    }
    spans.removeIf(
        span ->
            span.value() == null
                || span.fromMs() > toMs
                || (span.toMs() != Span.OPEN && span.toMs() <= fromMs));
    return spans;
  }
}
