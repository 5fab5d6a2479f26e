package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.database.Fixtures.longBytes;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.SplittableRandom;

/** Families of values. */
public enum ValueShape {
  EMPTY,
  TIMESTAMPED_COUNTS,
  /** Numbers of every width and sign, with any number of low bits in common. */
  WILD_LONGS,
  TIMESTAMPED_INTS,
  ODD_FIXED,
  SHORT_BYTES,
  LONG_BYTES,
  /** They compress, apart from a few. */
  RECORDS,
  MIXED;

  public byte[] value(SplittableRandom random) {
    long timestamp = 1_700_000_000_000L + random.nextInt(86_400_000);
    return switch (this) {
      case EMPTY -> new byte[0];
      case TIMESTAMPED_COUNTS ->
          ByteBuffer.allocate(16).putLong(timestamp).putLong(random.nextInt(100)).array();
      case WILD_LONGS ->
          longBytes(
              (random.nextLong() >> (63 - random.nextInt(1 + random.nextInt(64))))
                  << (8 * random.nextInt(2)));
      case TIMESTAMPED_INTS ->
          ByteBuffer.allocate(12).putLong(timestamp).putInt(random.nextInt(9) - 4).array();
      case ODD_FIXED -> bytes(random, 31);
      case SHORT_BYTES -> bytes(random, random.nextInt(40));
      case LONG_BYTES ->
          bytes(
              random,
              random.nextInt(
                  random.nextInt(30) > 0 ? 400 : random.nextInt(10) > 0 ? 20_000 : 100_000));
      case RECORDS ->
          random.nextInt(20) == 0
              ? SHORT_BYTES.value(random)
              : Records.of(
                  random.nextInt(50) == 0 ? random.nextInt() : 0,
                  random.nextInt(random.nextInt(200) > 0 ? 800 : 60_000),
                  random);
      case MIXED ->
          (random.nextInt(20) == 0
                  ? List.of(values()).get(random.nextInt(values().length - 1))
                  : TIMESTAMPED_COUNTS)
              .value(random);
    };
  }

  private static byte[] bytes(SplittableRandom random, int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }
}
