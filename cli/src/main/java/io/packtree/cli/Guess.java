package io.packtree.cli;

import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The type that explains some keys or values best. No store records what its serdes are. */
final class Guess {
  /** Longs that are this small or large as doubles are far more common than such doubles. */
  private static final double SMALLEST_DOUBLE = 1e-20;

  private static final double LARGEST_DOUBLE = 1e20;

  /** The most telling come first: any 8 bytes make a long. */
  private static final List<Type> CANDIDATES =
      List.of(Type.STRING, Type.DOUBLE, Type.LONG, Type.INT, Type.UUID);

  private final Set<Type> possible = EnumSet.copyOf(CANDIDATES);
  private boolean isAllZeros = true;
  private long bytes;
  private long asciiBytes;

  static Type of(byte[] only) {
    Guess guess = new Guess();
    guess.add(only);
    return guess.type();
  }

  void add(byte[] sample) {
    if (sample.length > 0) {
      possible.removeIf(type -> !isPlausible(type.decode(sample)));
    }
    bytes += sample.length;
    for (byte b : sample) {
      asciiBytes += b >= ' ' && b <= '~' ? 1 : 0;
      isAllZeros &= b == 0;
    }
  }

  private static boolean isPlausible(@Nullable Object value) {
    if (value instanceof Double number) {
      double size = Math.abs(number);
      return number.equals(0.0) || (size >= SMALLEST_DOUBLE && size <= LARGEST_DOUBLE);
    }
    if (value instanceof String text) {
      return text.chars().noneMatch(c -> Character.isISOControl(c) && "\t\n\r".indexOf(c) < 0);
    }
    return value != null;
  }

  /** Records of Avro or Protobuf are often mostly text, which is worth showing. */
  Type type() {
    return CANDIDATES.stream()
        .filter(type -> possible.contains(type) && !(type == Type.DOUBLE && isAllZeros))
        .findFirst()
        .orElse(2 * asciiBytes >= bytes ? Type.STRING : Type.HEX);
  }
}
