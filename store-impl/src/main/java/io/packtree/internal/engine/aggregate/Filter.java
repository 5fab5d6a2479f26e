package io.packtree.internal.engine.aggregate;

import io.packtree.internal.engine.batch.Batch;
import io.packtree.internal.engine.batch.BlockNumbers;
import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.leaf.Leaf;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The entries that a query covers, and the numbers that it takes their keys and values for.
 *
 * @param ranges disjoint; with a {@code key}, each is of one sign and they are in signed order
 * @param times null if it says nothing about windows
 */
public record Filter(
    List<KeyRange> ranges,
    @Nullable Operand key,
    List<Check> keyChecks,
    @Nullable Operand value,
    List<Check> valueChecks,
    @Nullable Times times) {
  public static final Filter ALL = within(KeyRange.ALL);

  /** Deselects the entries of a batch whose numbers fail it. */
  public interface Check {
    void apply(Batch batch, BlockNumbers numbers);
  }

  /** Windows that start between two times, or sessions that overlap them. Both are included. */
  public record Times(long fromMs, long toMs) {
    static final Times ANY = new Times(Long.MIN_VALUE, Long.MAX_VALUE);

    Times and(Times other) {
      return new Times(Math.max(fromMs, other.fromMs), Math.min(toMs, other.toMs));
    }
  }

  /** All windows or sessions. A key-value store refuses it. */
  public static final Filter WINDOWS = during(Times.ANY);

  public static Filter within(KeyRange range) {
    return new Filter(List.of(range), null, List.of(), null, List.of(), null);
  }

  public static Filter during(Times times) {
    return new Filter(ALL.ranges, null, List.of(), null, List.of(), times);
  }

  /** Every entry, which must have the operand. */
  public static Filter reading(Operand operand) {
    return checking(operand, List.of());
  }

  private static Filter checking(Operand operand, List<Check> checks) {
    return operand.isKey()
        ? new Filter(bySign(operand), operand, checks, null, List.of(), null)
        : new Filter(ALL.ranges, null, List.of(), operand, checks, null);
  }

  private static List<KeyRange> bySign(Operand key) {
    byte[] firstNegative = key.bytesOf(key.least());
    return List.of(new KeyRange(firstNegative, null), new KeyRange(null, firstNegative));
  }

  public static Filter none(Operand operand) {
    return reading(operand).restrictedTo(List.of());
  }

  /** Both ends are included. */
  public static Filter between(Operand operand, long low, long high) {
    if (low > high) {
      return none(operand);
    }
    if (!operand.isKey()) {
      return wrapping(operand, low, high);
    }
    // Bounds of the keys' own width are the quickest to search for.
    List<KeyRange> ranges = new ArrayList<>();
    if (low < 0) {
      ranges.add(new KeyRange(operand.bytesOf(low), high < -1 ? operand.bytesOf(high + 1) : null));
    }
    if (high >= 0) {
      ranges.add(new KeyRange(operand.bytesOf(Math.max(low, 0)), operand.bytesOf(high + 1)));
    }
    return reading(operand).restrictedTo(ranges);
  }

  /** Leaves out {@code low} to {@code high}, which must not be all numbers. */
  public static Filter outside(Operand operand, long low, long high) {
    return wrapping(operand, high + 1, low - 1);
  }

  private static Filter wrapping(Operand operand, long low, long high) {
    return checking(operand, List.of((batch, numbers) -> batch.keepBetween(numbers, low, high)));
  }

  public static Filter matching(Operand operand, LongPredicate predicate) {
    Check check =
        (batch, numbers) -> {
          long[] all = numbers.all();
          for (int i = 0; i < batch.size(); i++) {
            if (batch.isSelected(i) && !predicate.test(all[i])) {
              batch.deselect(i);
            }
          }
        };
    return checking(operand, List.of(check));
  }

  /** Throws {@link IllegalArgumentException} if the two take keys or values for different types. */
  public Filter and(Filter other) {
    Filter both =
        new Filter(
            ranges,
            agreed(key, other.key),
            Stream.concat(keyChecks.stream(), other.keyChecks.stream()).toList(),
            agreed(value, other.value),
            Stream.concat(valueChecks.stream(), other.valueChecks.stream()).toList(),
            times == null ? other.times : other.times == null ? times : times.and(other.times));
    return both.restrictedTo(other.ranges);
  }

  private static @Nullable Operand agreed(@Nullable Operand a, @Nullable Operand b) {
    if (a != null && b != null && a != b) {
      throw new IllegalArgumentException(
          "One query cannot use both %s and %s; use the one that matches the store's serde"
              .formatted(a, b));
    }
    return a != null ? a : b;
  }

  Filter restrictedTo(List<KeyRange> others) {
    List<KeyRange> overlaps = new ArrayList<>();
    for (KeyRange a : ranges) {
      for (KeyRange b : others) {
        byte[] low = a.low() == null || b.startsAfter(a.low()) ? b.low() : a.low();
        byte[] high = a.high() == null || b.endsBefore(a.high()) ? b.high() : a.high();
        if (low == null || high == null || ByteArrays.compare(low, high) < 0) {
          overlaps.add(new KeyRange(low, high));
        }
      }
    }
    return new Filter(List.copyOf(overlaps), key, keyChecks, value, valueChecks, times);
  }

  boolean isForAnyKey() {
    return key == null
        && ranges.size() == 1
        && ranges.get(0).low() == null
        && ranges.get(0).high() == null;
  }

  /** Whether every entry in the ranges passes, whatever its value. */
  boolean isOnlyRanges() {
    return keyChecks.isEmpty() && value == null;
  }

  /** Whether each entry of a leaf that lies within the ranges passes. */
  boolean passesAllOf(Leaf leaf) {
    return keyChecks.isEmpty()
        && valueChecks.isEmpty()
        && (key == null || leaf.hasOnlyIntegers(key.width()));
  }
}
