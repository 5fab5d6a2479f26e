package io.packtree.cli;

import io.packtree.internal.engine.database.Cursor;
import io.packtree.internal.engine.database.Snapshot;
import io.packtree.internal.engine.entry.Envelope;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.kafka.spec.Layout;
import io.packtree.internal.kafka.spec.StoreMetadata;
import io.packtree.internal.kafka.spec.ValueFormat;
import io.packtree.internal.kafka.versioned.Span;
import io.packtree.internal.kafka.versioned.VersionKeys;
import io.packtree.internal.kafka.windows.SegmentKeys;
import io.packtree.internal.kafka.windows.TimeIndex;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;

/** All that the command knows about the kinds of store: how their trees hold entries and times. */
sealed interface Kind {
  /** A kind that this version does not know shows its tree as it is. */
  static Kind of(StoreMetadata metadata) {
    Layout layout = Layout.ofKind(metadata.kind());
    ValueFormat format = ValueFormat.ofKind(metadata.kind());
    if (layout == null || format == null) {
      return new KeyValue(Envelope.NONE);
    }
    Envelope envelope = layout.envelope(format);
    return switch (layout) {
      case KEY_VALUE, EXPIRING -> new KeyValue(envelope);
      case WINDOW, TIME_ORDERED_WINDOW -> new Windows(envelope, false);
      case DUPLICATE_WINDOW -> new Windows(envelope, true);
      case SESSION, TIME_ORDERED_SESSION -> new Sessions(envelope);
      case VERSIONED -> new Versions(metadata.segmentMs());
    };
  }

  /** What lies in front of the payload in an entry's value. */
  Envelope envelope();

  /** The names of an entry's times. */
  List<String> timeNames();

  /** Visits the entries of some keys until the visitor says no. */
  void scan(Snapshot snapshot, Keys keys, Predicate<Entry> visitor);

  /** Whether an entry's time, or any moment of its span, is in a period without its end. */
  boolean isDuring(Entry entry, long sinceMs, long untilMs);

  default boolean hasTime() {
    return !timeNames().isEmpty() || envelope().hasTimestamp();
  }

  record KeyValue(Envelope envelope) implements Kind {
    @Override
    public List<String> timeNames() {
      return List.of();
    }

    @Override
    public void scan(Snapshot snapshot, Keys keys, Predicate<Entry> visitor) {
      scanRows(
          snapshot,
          keys.parts(),
          keys,
          row -> new Entry(row.key(), Map.of(), row.value()),
          visitor);
    }

    @Override
    public boolean isDuring(Entry entry, long sinceMs, long untilMs) {
      long timeMs = Value.of(entry.value(), envelope).timestampMs();
      return timeMs != Times.NONE && timeMs >= sinceMs && timeMs < untilMs;
    }
  }

  record Windows(Envelope envelope, boolean hasDuplicates) implements Kind {
    @Override
    public List<String> timeNames() {
      return List.of("start");
    }

    @Override
    public void scan(Snapshot snapshot, Keys keys, Predicate<Entry> visitor) {
      // Reading a key needs no segment length.
      SegmentKeys layout = new SegmentKeys(1, hasDuplicates);
      scanRows(
          snapshot,
          segmentsFor(keys, snapshot),
          keys,
          row -> entry(this, layout.key(row.key()), row.value(), layout.timeMs(row.key())),
          visitor);
    }

    @Override
    public boolean isDuring(Entry entry, long sinceMs, long untilMs) {
      return time(entry, "start") >= sinceMs && time(entry, "start") < untilMs;
    }
  }

  record Sessions(Envelope envelope) implements Kind {
    private static final SegmentKeys LAYOUT = new SegmentKeys(1, true);

    @Override
    public List<String> timeNames() {
      return List.of("start", "end");
    }

    @Override
    public void scan(Snapshot snapshot, Keys keys, Predicate<Entry> visitor) {
      scanRows(snapshot, segmentsFor(keys, snapshot), keys, this::entryAt, visitor);
    }

    private Entry entryAt(Cursor rows) {
      byte[] row = rows.key();
      return entry(this, LAYOUT.key(row), rows.value(), LAYOUT.tiebreak(row), LAYOUT.timeMs(row));
    }

    @Override
    public boolean isDuring(Entry entry, long sinceMs, long untilMs) {
      return time(entry, "end") >= sinceMs && time(entry, "start") < untilMs;
    }
  }

  record Versions(long segmentMs) implements Kind {
    @Override
    public Envelope envelope() {
      return Envelope.NONE;
    }

    @Override
    public List<String> timeNames() {
      return List.of("from", "to");
    }

    @Override
    public void scan(Snapshot snapshot, Keys keys, Predicate<Entry> visitor) {
      VersionKeys layout = new VersionKeys(segmentMs);
      VersionKeys.Visitor rows =
          (key, spans) ->
              !keys.contains(key) || spans.stream().allMatch(span -> visit(key, span, visitor));
      if (keys.only() == null) {
        layout.scanAll(snapshot, rows);
      } else {
        layout.scanKey(snapshot, keys.only(), rows);
      }
    }

    private boolean visit(byte[] key, Span span, Predicate<Entry> visitor) {
      return span.value() == null
          || visitor.test(entry(this, key, span.value(), span.fromMs(), span.toMs()));
    }

    @Override
    public boolean isDuring(Entry entry, long sinceMs, long untilMs) {
      long toMs = time(entry, "to");
      return (toMs == Span.OPEN || toMs > sinceMs) && time(entry, "from") < untilMs;
    }
  }

  private static void scanRows(
      Snapshot snapshot,
      List<Keys.Part> parts,
      Keys keys,
      Function<Cursor, Entry> reader,
      Predicate<Entry> visitor) {
    for (Keys.Part part : parts) {
      for (Cursor rows = snapshot.cursor(part.range(), part.forward()); rows.next(); ) {
        Entry entry = reader.apply(rows);
        if (keys.contains(entry.key()) && !visitor.test(entry)) {
          return;
        }
      }
    }
  }

  private static List<Keys.Part> segmentsFor(Keys keys, Snapshot snapshot) {
    List<KeyRange> ranges =
        keys.only() == null
            ? List.of(TimeIndex.SEGMENTS)
            : SegmentKeys.rangesOf(keys.only(), snapshot);
    return ranges.stream().map(range -> new Keys.Part(range, true)).toList();
  }

  private static Entry entry(Kind kind, byte[] key, byte[] value, long... timesMs) {
    Map<String, Long> times = new LinkedHashMap<>();
    for (int i = 0; i < timesMs.length; i++) {
      times.put(kind.timeNames().get(i), timesMs[i]);
    }
    return new Entry(key, times, value);
  }

  private static long time(Entry entry, String name) {
    return entry.times().getOrDefault(name, Times.NONE);
  }
}
