package io.packtree.codecs.internal.values;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;

/** Kinds of generated values, and ways to compress them. */
enum Values {
  JSON,
  LISTS,
  TEXT,
  NOISE,
  TINY,
  TWO_LETTERS,
  RUNS,
  MIXED;

  List<byte[]> take(int count, long seed) {
    Random random = new Random(seed);
    return Stream.generate(() -> next(random)).limit(count).toList();
  }

  private byte[] next(Random random) {
    return switch (this) {
      case JSON -> json(random);
      case LISTS -> join(1 + random.nextInt(30), random, Values::json);
      case TEXT -> join(random.nextInt(60), random, r -> bytes(word(r, 300) + " "));
      case NOISE -> noise(random, random.nextInt(700));
      case TINY -> noise(random, random.nextInt(4));
      case TWO_LETTERS -> join(random.nextInt(400), random, r -> new byte[] {(byte) -r.nextInt(2)});
      case RUNS -> join(random.nextInt(5), random, Values::run);
      case MIXED -> join(4, random, r -> r.nextBoolean() ? json(r) : noise(r, r.nextInt(300)));
    };
  }

  static byte[] bytes(String text) {
    return text.getBytes(ISO_8859_1);
  }

  static byte[] noise(Random random, int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }

  /** Builds a dictionary by hand, through its stored form. */
  static ValueDictionary dictionaryOf(List<String> tokens) {
    ByteArrayOutputStream stored = new ByteArrayOutputStream();
    stored.write(tokens.size());
    stored.write(tokens.size() >> 8);
    tokens.forEach(token -> stored.write(token.length()));
    tokens.forEach(token -> stored.writeBytes(bytes(token)));
    return ValueDictionary.read(stored.toByteArray(), 0, stored.size());
  }

  static byte[] compress(ValueEncoder encoder, byte[] value) {
    byte[] out = new byte[2 * value.length + 5];
    return Arrays.copyOf(out, encoder.compress(value, 0, value.length, out, 0, out.length));
  }

  static byte[] decompress(ValueDictionary dictionary, byte[] compressed) {
    byte[] value = new byte[dictionary.decompressedLength(compressed, 0, compressed.length)];
    dictionary.decompress(compressed, 0, compressed.length, value, 0);
    return value;
  }

  private static byte[] json(Random random) {
    return bytes(
        "{\"orderNumber\":"
            + random.nextInt(100_000)
            + ",\"customer\":{\"name\":\""
            + word(random, 200)
            + "\",\"country\":\""
            + word(random, 12)
            + "\",\"verified\":"
            + random.nextBoolean()
            + "},\"currency\":\"EUR\",\"channel\":\"web\",\"schemaVersion\":3,\"product\":\""
            + word(random, 500)
            + "\",\"quantity\":"
            + random.nextInt(20)
            + "}");
  }

  private static String word(Random random, int vocabulary) {
    long letters = (random.nextInt(vocabulary) + 1) * 0x9E3779B97F4A7C15L;
    return Long.toString(letters >>> (16 + (letters & 31)), 36);
  }

  private static byte[] run(Random random) {
    byte[] period = noise(random, 1 + random.nextInt(random.nextBoolean() ? 2 : 50));
    return join(random.nextInt(600 / period.length), random, unused -> period);
  }

  private static byte[] join(int count, Random random, Function<Random, byte[]> part) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (int i = 0; i < count; i++) {
      out.writeBytes(part.apply(random));
    }
    return out.toByteArray();
  }
}
