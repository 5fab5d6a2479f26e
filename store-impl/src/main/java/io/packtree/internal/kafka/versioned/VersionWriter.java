package io.packtree.internal.kafka.versioned;

import io.packtree.internal.engine.database.EntryLimits;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.apache.kafka.streams.KeyValue;
import org.jspecify.annotations.Nullable;

/**
 * Works out the rows that one write to a key changes. They are handed over together, so a write
 * that is refused changes none.
 */
final class VersionWriter {
  private final Versions versions;
  private final VersionKeys keys;
  private final byte[] key;
  private final List<KeyValue<byte[], byte @Nullable []>> changes = new ArrayList<>(2);
  private final List<Long> segments = new ArrayList<>(2);

  VersionWriter(Versions versions, byte[] key) {
    this.versions = versions;
    this.keys = versions.keys();
    this.key = key;
    // A key that only its history could not take must not get as far as the latest version.
    EntryLimits.check(keys.historyRow(0, key), null);
  }

  /** Returns when the next version starts, or {@link Span#OPEN}. */
  long put(byte @Nullable [] value, long timeMs) {
    byte[] latest = versions.latest(key);
    if (latest != null && Span.timeOf(latest) <= timeMs) {
      Span replaced = Span.ofLatest(latest);
      if (replaced.fromMs() < timeMs) {
        boolean beginsHistory = keys.segmentOf(replaced.fromMs()) < keys.segmentOf(timeMs);
        append(replaced.endingAt(timeMs), beginsHistory ? null : historyAt(timeMs));
      }
      setLatest(new Span(timeMs, Span.OPEN, value));
      return Span.OPEN;
    }
    Versions.Place place = versions.locate(key, timeMs, latest);
    Span span = new Span(timeMs, place.nextMs(), value);
    if (place.history() != null && place.covering() != null) {
      split(place.history(), place.covering(), span);
    } else if (place.nextMs() != Span.OPEN) {
      insertBeforeNext(span);
    } else if (value == null) {
      append(span.endingAt(timeMs), historyAt(timeMs));
    } else {
      setLatest(span);
    }
    return place.nextMs();
  }

  /** Takes the latest version, or some earlier ones, from a store with any segments. */
  void adopt(List<Span> spans) {
    if (spans.get(0).toMs() == Span.OPEN) {
      setLatest(spans.get(0));
      return;
    }
    spans.stream()
        .collect(Collectors.groupingBy(span -> keys.segmentOf(span.toMs())))
        .forEach(
            (segment, some) -> {
              History known = versions.history(segment, key);
              set(known != null ? known.with(some) : History.of(segment * keys.segmentMs(), some));
            });
  }

  /**
   * The version that covered the new one's time now ends there, which may be in an older segment.
   */
  private void split(History history, History.Found covering, Span span) {
    Span older = covering.span().endingAt(span.fromMs());
    boolean stays = keys.segmentOf(older.toMs()) == keys.segmentOf(span.toMs());
    if (!stays && older.fromMs() < older.toMs()) {
      append(older, historyAt(older.toMs()));
    }
    set(history.replacing(covering, span, stays ? older : null));
  }

  private void insertBeforeNext(Span span) {
    History history = historyAt(span.toMs());
    if (history == null || history.endMs() <= span.fromMs()) {
      append(span, history);
    } else {
      set(history.replacing(history.find(span.fromMs()), span, null));
    }
  }

  private @Nullable History historyAt(long endMs) {
    return versions.history(keys.segmentOf(endMs), key);
  }

  private void append(Span span, @Nullable History history) {
    long segmentStartMs = keys.segmentOf(span.toMs()) * keys.segmentMs();
    set(
        (history != null ? history : History.endingAt(segmentStartMs, span.fromMs()))
            .withNewest(span));
  }

  private void set(History history) {
    if (history.bytes().length > EntryLimits.MAX_VALUE_BYTES) {
      throw new IllegalArgumentException(
          ("The versions of one key within %d ms take %d bytes, and PackTree's limit is %d MiB. Shorten the"
                  + " history retention, which shortens that time.")
              .formatted(
                  keys.segmentMs(), history.bytes().length, EntryLimits.MAX_VALUE_BYTES >> 20));
    }
    long segment = keys.segmentOf(history.segmentStartMs());
    segments.add(segment);
    change(keys.historyRow(segment, key), history.bytes());
  }

  private void setLatest(Span span) {
    change(VersionKeys.latestRow(key), span.stamped());
  }

  private void change(byte[] row, byte @Nullable [] value) {
    EntryLimits.check(row, value);
    changes.add(KeyValue.pair(row, value));
  }

  void applyTo(BiConsumer<byte[], byte @Nullable []> tree) {
    versions.segments().addAll(segments);
    changes.forEach(change -> tree.accept(change.key, change.value));
  }
}
