package io.packtree.internal.engine.entry;

import static io.packtree.internal.engine.bytes.MalformedException.require;

import io.packtree.internal.engine.bytes.ByteReader;
import io.packtree.internal.engine.bytes.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** A set of keys, as ranges in order that neither overlap nor touch. It never changes. */
public final class KeyRanges {
  public static final KeyRanges NONE = new KeyRanges(List.of());

  /** None has an open low end. */
  private final List<KeyRange> ranges;

  private KeyRanges(List<KeyRange> ranges) {
    this.ranges = ranges;
  }

  public static KeyRanges readFrom(ByteReader in) {
    List<KeyRange> ranges = new ArrayList<>();
    byte[] end = null;
    for (int count = in.count(); count > 0; count--) {
      byte[] low = in.bytes();
      byte[] high = in.bytes();
      KeyRange range = new KeyRange(low, high.length == 0 ? null : high);
      require(
          !range.isEmpty() && (ranges.isEmpty() || (end != null && range.startsAfter(end))),
          "hidden ranges are out of order");
      ranges.add(range);
      end = range.high();
    }
    return new KeyRanges(ranges);
  }

  public void writeTo(ByteWriter out) {
    out.varint(ranges.size());
    for (KeyRange range : ranges) {
      out.bytes(lowOf(range)).bytes(Objects.requireNonNullElse(range.high(), new byte[0]));
    }
  }

  private static byte[] lowOf(KeyRange range) {
    return Objects.requireNonNullElse(range.low(), new byte[0]);
  }

  public List<KeyRange> list() {
    return ranges;
  }

  public boolean isEmpty() {
    return ranges.isEmpty();
  }

  public boolean isAll() {
    return ranges.size() == 1 && lowOf(ranges.get(0)).length == 0 && ranges.get(0).high() == null;
  }

  public boolean contains(byte[] key) {
    for (int i = 0; i < ranges.size(); i++) {
      if (!ranges.get(i).endsBefore(key)) {
        return !ranges.get(i).startsAfter(key);
      }
    }
    return false;
  }

  public KeyRanges with(KeyRange added) {
    if (added.isEmpty()) {
      return this;
    }
    List<KeyRange> before = new ArrayList<>();
    List<KeyRange> after = new ArrayList<>();
    KeyRange joined = new KeyRange(lowOf(added), added.high());
    for (KeyRange range : ranges) {
      if (isWellBelow(range, joined)) {
        before.add(range);
      } else if (isWellBelow(joined, range)) {
        after.add(range);
      } else {
        joined =
            new KeyRange(
                (joined.startsAfter(lowOf(range)) ? range : joined).low(),
                (joined.reaches(range.high()) ? joined : range).high());
      }
    }
    before.add(joined);
    before.addAll(after);
    return new KeyRanges(before);
  }

  private static boolean isWellBelow(KeyRange lower, KeyRange upper) {
    return lower.high() != null && upper.startsAfter(lower.high());
  }

  public KeyRanges withoutFirst() {
    return new KeyRanges(List.copyOf(ranges.subList(1, ranges.size())));
  }

  /** The parts of a range that are not in the set, in order. */
  public List<KeyRange> gapsIn(KeyRange whole) {
    List<KeyRange> gaps = new ArrayList<>();
    byte[] low = lowOf(whole);
    for (KeyRange range : ranges) {
      if (whole.endsBefore(lowOf(range))) {
        break;
      }
      if (range.startsAfter(low)) {
        gaps.add(new KeyRange(low, range.low()));
      }
      if (range.high() == null) {
        return gaps;
      }
      low = range.endsBefore(low) ? low : range.high();
    }
    if (!whole.endsBefore(low)) {
      gaps.add(new KeyRange(low, whole.high()));
    }
    return gaps;
  }
}
