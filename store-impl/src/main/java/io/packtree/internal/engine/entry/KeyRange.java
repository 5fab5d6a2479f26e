package io.packtree.internal.engine.entry;

import io.packtree.internal.engine.bytes.ByteArrays;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keys from {@code low} up to but without {@code high}, in unsigned order; null is an open end. */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
public record KeyRange(byte @Nullable [] low, byte @Nullable [] high) {
  public static final KeyRange ALL = new KeyRange(null, null);

  /** Both ends are included. */
  public static KeyRange closed(byte @Nullable [] first, byte @Nullable [] last) {
    return new KeyRange(first == null ? null : first.clone(), last == null ? null : after(last));
  }

  public static KeyRange startingWith(byte[] prefix) {
    int length = prefix.length;
    while (length > 0 && prefix[length - 1] == (byte) 0xFF) {
      length--;
    }
    byte[] high = null;
    if (length > 0) {
      high = Arrays.copyOf(prefix, length);
      high[length - 1]++;
    }
    return new KeyRange(prefix.clone(), high);
  }

  /** The smallest key that is larger than this one. */
  public static byte[] after(byte[] key) {
    return Arrays.copyOf(key, key.length + 1);
  }

  /** The shortest key that is larger than {@code below} and no larger than {@code key}. */
  public static byte[] shortestBetween(byte[] below, byte[] key) {
    int shared = ByteArrays.sharedLength(below, 0, below.length, key, 0, key.length);
    return Arrays.copyOf(key, shared + 1);
  }

  public KeyRange copy() {
    return map(byte[]::clone);
  }

  public KeyRange map(UnaryOperator<byte[]> change) {
    return new KeyRange(
        low == null ? null : change.apply(low), high == null ? null : change.apply(high));
  }

  public void addEndsTo(Collection<byte[]> keys) {
    Stream.of(low, high).filter(Objects::nonNull).forEach(keys::add);
  }

  /** Its parts in order, none of them empty, given some keys in order. */
  public List<KeyRange> cutAt(Collection<byte[]> keys) {
    List<KeyRange> parts = new ArrayList<>();
    byte[] from = low;
    for (byte[] key : keys) {
      if (!endsBefore(key) && !new KeyRange(from, key).isEmpty()) {
        parts.add(new KeyRange(from, key));
        from = key;
      }
    }
    if (!isEmpty()) {
      parts.add(new KeyRange(from, high));
    }
    return parts;
  }

  public boolean isEmpty() {
    return endsBefore(low == null ? new byte[0] : low);
  }

  /** Whether it goes on at least until another range's high end. */
  public boolean reaches(byte @Nullable [] otherHigh) {
    return high == null || (otherHigh != null && ByteArrays.compare(otherHigh, high) <= 0);
  }

  public boolean startsAfter(byte[] key) {
    return low != null && ByteArrays.compare(key, low) < 0;
  }

  public boolean endsBefore(byte[] key) {
    return high != null && ByteArrays.compare(key, high) >= 0;
  }
}
