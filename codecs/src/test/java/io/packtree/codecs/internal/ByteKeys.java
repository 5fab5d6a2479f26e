package io.packtree.codecs.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Arrays;
import java.util.List;
import java.util.NavigableSet;
import java.util.Random;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.Supplier;

/** Seeded byte strings of the shapes that trouble tries and order-keeping codes. */
public enum ByteKeys {
  /** Full of 0x00 and 0xFF, often empty, and often prefixes of each other. */
  EXTREMES("\0\u00ff", 10),
  NEAR_EXTREMES("\0\1\u007f\u0080\u00fe\u00ff", 5),
  /** Mostly hex digits, with the bytes around them. */
  HEX("0123456789abcdef0123456789abcdef0123456789abcdef-/:`g", 7),
  UPPER_HEX("0123456789ABCDEF0123456789ABCDEF@G", 7),
  TEXT("eeettaoinshr /.XZ~", 12),
  /** Wide nodes, which are stored densely. */
  SHORT_BINARY("", 2),
  BINARY("", 9),
  /** A few keys under each of many long prefixes. */
  GROUPS("\0a\u00ff", 3) {
    @Override
    public byte[] next(Random random) {
      return concat(uuid(new Random(random.nextInt(200))), super.next(random));
    }
  },
  COMMON_PREFIX("\0ab\u00ff", 6) {
    @Override
    public byte[] next(Random random) {
      return concat(bytes("\0\0\u00ff/orders/"), super.next(random));
    }
  };

  /** Empty for all bytes. */
  private final String alphabet;

  private final int longest;

  ByteKeys(String alphabet, int longest) {
    this.alphabet = alphabet;
    this.longest = longest;
  }

  public byte[] next(Random random) {
    byte[] key = new byte[random.nextInt(longest + 1)];
    random.nextBytes(key);
    for (int i = 0; i < key.length && !alphabet.isEmpty(); i++) {
      key[i] = (byte) alphabet.charAt(random.nextInt(alphabet.length()));
    }
    return key;
  }

  /** From none to a few thousand keys, with small sets as likely as large ones. */
  public NavigableSet<byte[]> someSet(Random random) {
    return sorted(random.nextInt(2 << random.nextInt(12)), () -> next(random));
  }

  /** A key of the list, one that differs slightly from such a key, or any of this shape. */
  public byte[] near(List<byte[]> keys, Random random) {
    return keys.isEmpty() || random.nextInt(4) == 0
        ? next(random)
        : vary(keys.get(random.nextInt(keys.size())), random);
  }

  public static byte[] vary(byte[] key, Random random) {
    byte[] varied =
        Arrays.copyOf(
            key,
            random.nextBoolean() ? key.length + random.nextInt(2) : random.nextInt(key.length + 3));
    if (varied.length > 0 && random.nextBoolean()) {
      int at = random.nextBoolean() ? varied.length - 1 : random.nextInt(varied.length);
      varied[at] =
          (byte) (random.nextBoolean() ? varied[at] + random.nextInt(-1, 2) : random.nextInt());
    }
    return varied;
  }

  public static NavigableSet<byte[]> sorted(int draws, Supplier<byte[]> keys) {
    NavigableSet<byte[]> set = new TreeSet<>(Arrays::compareUnsigned);
    for (int i = 0; i < draws; i++) {
      set.add(keys.get());
    }
    return set;
  }

  /** A random UUID of version 4, as text. */
  public static byte[] uuid(Random random) {
    long high = (random.nextLong() & ~0xF000L) | 0x4000L;
    return bytes(new UUID(high, random.nextLong() >>> 2 | Long.MIN_VALUE).toString());
  }

  public static byte[] bytes(String text) {
    return text.getBytes(ISO_8859_1);
  }

  public static List<byte[]> listOf(String... texts) {
    return Arrays.stream(texts).map(ByteKeys::bytes).toList();
  }

  public static byte[] concat(byte[] first, byte[] second) {
    byte[] both = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, both, first.length, second.length);
    return both;
  }

  /** Returns the bytes from index {@code at} on, with noise before them and sometimes after. */
  public static byte[] amidNoise(byte[] bytes, int at, Random random) {
    byte[] page = new byte[at + bytes.length + (random.nextBoolean() ? 0 : random.nextInt(48))];
    random.nextBytes(page);
    System.arraycopy(bytes, 0, page, at, bytes.length);
    return page;
  }

  /** Returns a copy that is cut short, or has a few wrong bytes, which favour the header. */
  public static byte[] damage(byte[] bytes, Random random) {
    if (bytes.length == 0 || random.nextInt(10) == 0) {
      return Arrays.copyOf(bytes, random.nextInt(bytes.length + 1));
    }
    byte[] damaged = bytes.clone();
    for (int left = 1 + random.nextInt(3); left > 0; left--) {
      int at = random.nextInt(random.nextInt(3) == 0 ? Math.min(20, bytes.length) : bytes.length);
      int to = Math.min(bytes.length, at + 1 + random.nextInt(12));
      switch (random.nextInt(3)) {
        case 0 -> damaged[at] ^= (byte) (1 << random.nextInt(Byte.SIZE));
        case 1 -> damaged[at] = (byte) random.nextInt();
        default -> Arrays.fill(damaged, at, to, (byte) -random.nextInt(2));
      }
    }
    return damaged;
  }
}
