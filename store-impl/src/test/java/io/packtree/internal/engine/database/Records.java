package io.packtree.internal.engine.database;

import io.packtree.internal.engine.bytes.Varint;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Values that compress well, in families that have little in common. */
public final class Records {
  private static final int WORDS = 40;

  private Records() {}

  /** JSON of about so many bytes, behind any of the things that Streams puts in front. */
  public static byte[] of(int family, int length, SplittableRandom random) {
    StringBuilder json = new StringBuilder("{");
    for (int field = 0; json.length() < length; field++) {
      json.append('"').append(word(family, field % WORDS)).append("\":\"");
      json.append(word(family, WORDS + random.nextInt(WORDS)))
          .append(random.nextInt(10))
          .append("\",");
    }
    ByteBuffer value = ByteBuffer.allocate(json.length() + 24);
    long timeMs = 1_700_000_000_000L + random.nextInt(86_400_000);
    int form = random.nextInt(6);
    switch (form) {
      case 0 -> value.putLong(timeMs);
      case 1 -> value.put((byte) 0).putLong(timeMs);
      case 2 -> value.put(new byte[] {6, 2, 0, 1}).putLong(timeMs);
      case 3 -> value.putLong(random.nextLong() >> random.nextInt(Long.SIZE));
      case 4 -> value.position(Varint.write(value.array(), 0, 2L * json.length()));
      default -> {}
    }
    value.put(json.toString().getBytes(StandardCharsets.UTF_8));
    if (form == 4) {
      // The text stands for headers, and a number of either width follows, with or without a time.
      int end = value.position() + Integer.BYTES * random.nextInt(1, 5);
      value.putLong(timeMs).putLong(random.nextLong() >> random.nextInt(Long.SIZE)).position(end);
    }
    return Arrays.copyOf(value.array(), value.position());
  }

  private static String word(int family, int index) {
    SplittableRandom letters = new SplittableRandom(family * 1000L + index);
    return Long.toString(letters.nextLong() >>> 1, Character.MAX_RADIX);
  }
}
