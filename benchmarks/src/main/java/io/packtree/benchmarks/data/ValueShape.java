package io.packtree.benchmarks.data;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Families of values. */
public enum ValueShape implements Values {
  EMPTY,
  /** As a KTable stores a count: a random time within one day, and a number up to about 100. */
  TIMESTAMPED_COUNT,
  /** 250 bytes of words, which LZ4 can compress somewhat. */
  TEXT,
  /** 300 bytes, of which all but the timestamp are random. */
  NOISE;

  private static final int NOISE_BYTES = 300;
  private static final int TEXT_BYTES = 250;
  private static final byte[] PROSE = prose();

  public static long count(int index, int version) {
    return 1 + Math.floorMod(Shuffle.hash(~index), 100) + (long) version;
  }

  @Override
  public boolean timestamped() {
    return this == TIMESTAMPED_COUNT || this == NOISE;
  }

  @Override
  public byte[] value(int index, int version) {
    long hash = Values.hash(index, version);
    return switch (this) {
      case EMPTY -> new byte[0];
      case TIMESTAMPED_COUNT ->
          ByteBuffer.allocate(16)
              .putLong(Values.timestamp(index, version))
              .putLong(count(index, version))
              .array();
      case TEXT -> {
        int at = Math.floorMod(hash, PROSE.length - TEXT_BYTES);
        yield ByteBuffer.wrap(Arrays.copyOfRange(PROSE, at, at + TEXT_BYTES)).putLong(hash).array();
      }
      case NOISE -> {
        ByteBuffer value =
            ByteBuffer.allocate(NOISE_BYTES).putLong(Values.timestamp(index, version));
        while (value.remaining() >= Long.BYTES) {
          value.putLong(Shuffle.hash(++hash));
        }
        yield value.putInt((int) Shuffle.hash(hash + 1)).array();
      }
    };
  }

  private static byte[] prose() {
    SplittableRandom random = new SplittableRandom(1);
    StringBuilder text = new StringBuilder();
    while (text.length() < 1 << 18) {
      long word = Shuffle.hash((long) Math.pow(500, random.nextDouble()));
      text.append(Long.toString(word >>> 24, Character.MAX_RADIX)).append(' ');
    }
    return text.toString().getBytes(StandardCharsets.US_ASCII);
  }
}
