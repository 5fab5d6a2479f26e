package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.database.Fixtures.intBytes;
import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** Families of keys, each as a function from a small number, so that tests meet a key again. */
public enum KeyShape {
  /** Around zero, so that both ends of the unsigned range are used. */
  DENSE_INTS,
  SPREAD_INTS,
  DENSE_LONGS,
  /** Dense clusters that straddle multiples of 2^32 and the sign bit. */
  CLUSTERED_LONGS,
  SNOWFLAKES,
  RANDOM_LONGS,
  UUIDS,
  WINDOWS,
  TEXT,
  /** Every string over 00, 01 and FF: keys that are prefixes and paddings of each other. */
  PREFIXES,
  LONG_TEXT,
  /** Worth a dictionary. They come in groups, and a few are unlike the rest. */
  HEX_PATHS,
  MIXED;

  public byte[] key(int n) {
    SplittableRandom hash = new SplittableRandom(n);
    return switch (this) {
      case DENSE_INTS -> intBytes(n - 500);
      case SPREAD_INTS -> intBytes(hash.nextInt());
      case DENSE_LONGS -> longBytes(n - 500L);
      case CLUSTERED_LONGS -> longBytes(((n / 200L) << (n % 2 == 0 ? 32 : 61)) + n % 200 - 100);
      case SNOWFLAKES -> longBytes(((1_700_000_000_000L + 9L * n) << 22) + hash.nextInt(4096));
      case RANDOM_LONGS -> longBytes(hash.nextLong());
      case UUIDS ->
          ByteBuffer.allocate(16).putLong(hash.nextLong()).putLong(hash.nextLong()).array();
      case WINDOWS ->
          ByteBuffer.allocate(19)
              .put((byte) 7)
              .putLong(n / 9 - 3)
              .putShort((short) -1)
              .putLong(60_000L * (n % 9 - 2))
              .array();
      case TEXT -> ("user-" + n).getBytes(UTF_8);
      case PREFIXES -> ternary(n);
      case LONG_TEXT -> ("x".repeat(hash.nextInt(n % 50 == 0 ? 20_000 : 300)) + n).getBytes(UTF_8);
      case HEX_PATHS -> n % 40 == 0 ? (n % 80 == 0 ? PREFIXES : UUIDS).key(n) : hexPath(n, hash);
      case MIXED -> List.of(values()).get(hash.nextInt(values().length - 1)).key(n);
    };
  }

  private static byte[] hexPath(int n, SplittableRandom hash) {
    StringBuilder path =
        new StringBuilder(Long.toHexString(new SplittableRandom(n / 3).nextLong()));
    for (int parts = n % 2 == 0 ? 16 : hash.nextInt(16); parts > 0; parts--) {
      path.append('/').append(Long.toHexString(hash.nextLong() | Long.MIN_VALUE));
    }
    return path.toString().getBytes(UTF_8);
  }

  private static byte[] ternary(int n) {
    byte[] digits = new byte[32];
    int length = 0;
    for (; n > 0; n = (n - 1) / 3) {
      digits[length++] = (byte) ((n - 1) % 3 - 1);
    }
    return Arrays.copyOf(digits, length);
  }
}
