package io.packtree.internal.kafka.versioned;

import io.packtree.internal.engine.bytes.ByteReader;
import io.packtree.internal.engine.bytes.ByteWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The versions of one key that end in one segment of time. They follow each other without a gap.
 * With none, it says only that the key was deleted at its end. It never changes.
 *
 * <pre>
 * varint the end of the newest version, less the start of the segment
 * for each version, newest first: varint duration, varint 0 for a deletion or 1 + bytes of the value, the value
 * </pre>
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record History(long segmentStartMs, byte[] bytes) {
  private static final int MOST_OVERHEAD_BYTES = 48;

  /** A version, and where it lies in the bytes. */
  record Found(Span span, int from, int to) {}

  static History endingAt(long segmentStartMs, long endMs) {
    return new History(segmentStartMs, new ByteWriter().varint(endMs - segmentStartMs).toArray());
  }

  /**
   * Takes versions in any order. Where they overlap, as RocksDB's can, each lasts until the next
   * starts or ends.
   */
  static History of(long segmentStartMs, List<Span> spans) {
    NavigableMap<Long, byte @Nullable []> byStart = new TreeMap<>();
    spans.forEach(span -> byStart.put(span.toMs(), null));
    spans.stream()
        .filter(span -> span.fromMs() < span.toMs())
        .forEach(span -> byStart.put(span.fromMs(), span.value()));
    long toMs = byStart.lastKey();
    ByteWriter out = new ByteWriter().varint(toMs - segmentStartMs);
    for (var start : byStart.descendingMap().entrySet()) {
      write(new Span(start.getKey(), toMs, start.getValue()), out);
      toMs = start.getKey();
    }
    return new History(segmentStartMs, out.toArray());
  }

  History with(List<Span> others) {
    return of(segmentStartMs, Stream.concat(spans().stream(), others.stream()).toList());
  }

  private final class Reader {
    final ByteReader in = new ByteReader(bytes, bytes.length);
    long fromMs = segmentStartMs + in.varint();
    long toMs;
    int at;
    int valueBytes;

    boolean next() {
      at = in.position();
      if (at == bytes.length) {
        return false;
      }
      toMs = fromMs;
      fromMs -= in.varint();
      valueBytes = (int) in.varint(bytes.length) - 1;
      in.skip(Math.max(0, valueBytes));
      return true;
    }

    Span span() {
      return new Span(
          fromMs,
          toMs,
          valueBytes < 0
              ? null
              : Arrays.copyOfRange(bytes, in.position() - valueBytes, in.position()));
    }
  }

  long endMs() {
    return new Reader().fromMs;
  }

  /**
   * The newest version that starts at or before a time. If all start later, it is an empty one at
   * the start of the oldest.
   */
  Found find(long timeMs) {
    Reader reader = new Reader();
    while (reader.next()) {
      if (reader.fromMs <= timeMs) {
        return new Found(reader.span(), reader.at, reader.in.position());
      }
    }
    return new Found(new Span(reader.fromMs, reader.fromMs, null), bytes.length, bytes.length);
  }

  /** Newest first. One without versions gives an empty one at its end. */
  List<Span> spans() {
    List<Span> spans = new ArrayList<>();
    Reader reader = new Reader();
    while (reader.next()) {
      spans.add(reader.span());
    }
    return spans.isEmpty() ? List.of(new Span(reader.fromMs, reader.fromMs, null)) : spans;
  }

  /** Adds a version after the others. The key counts as deleted in between. */
  History withNewest(Span span) {
    Reader old = new Reader();
    if (old.fromMs > span.fromMs()) {
      return with(List.of(span));
    }
    ByteWriter out = writerFor(span).varint(span.toMs() - segmentStartMs);
    write(span, out);
    write(new Span(old.fromMs, span.fromMs(), null), out);
    return new History(segmentStartMs, out.raw(bytes, old.in.position(), bytes.length).toArray());
  }

  /** Puts one or two versions in the place of one that was found. */
  History replacing(Found found, Span newer, @Nullable Span older) {
    ByteWriter out = writerFor(newer).raw(bytes, 0, found.from);
    write(newer, out);
    if (older != null) {
      write(older, out);
    }
    return new History(segmentStartMs, out.raw(bytes, found.to, bytes.length).toArray());
  }

  private ByteWriter writerFor(Span added) {
    return new ByteWriter(
        bytes.length + MOST_OVERHEAD_BYTES + (added.value() == null ? 0 : added.value().length));
  }

  /** Leaves out a version that lasts no time. */
  private static void write(Span span, ByteWriter out) {
    byte[] value = span.value();
    if (span.fromMs() != span.toMs()) {
      out.varint(span.toMs() - span.fromMs()).varint(value == null ? 0 : value.length + 1);
      if (value != null) {
        out.raw(value, 0, value.length);
      }
    }
  }
}
