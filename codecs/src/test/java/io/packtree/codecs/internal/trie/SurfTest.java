package io.packtree.codecs.internal.trie;

import static io.packtree.codecs.internal.ByteKeys.bytes;
import static io.packtree.codecs.internal.ByteKeys.listOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.packtree.codecs.internal.ByteKeys;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.NavigableSet;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** The filter against a {@code TreeSet}, and its stored bytes. */
class SurfTest {
  private static final String SEED = "20261224";

  private final Surf surf = new Surf();

  @Property(seed = SEED, tries = 500)
  void neverDeniesAKeyThatExists(@ForAll ByteKeys shape, @ForAll long seed) {
    Random random = new Random(seed);
    NavigableSet<byte[]> set = shape.someSet(random);
    List<byte[]> keys = List.copyOf(set);
    int bitsAKey = 1 + random.nextInt(random.nextBoolean() ? 30 : 300);
    byte[] filter =
        Tries.filter(someSize(bitsAKey, random), keys, random.nextInt(2) * random.nextInt(40));
    surf.open(ByteKeys.amidNoise(filter, 7, random), 7, 7 + filter.length);

    for (byte[] key : keys) {
      assertTrue(surf.mayContain(Tries.framed(key), 1, 1 + key.length));
      assertTrue(surf.mayIntersect(key, Arrays.copyOf(key, key.length + 1)));
    }
    for (int query = 0; query < 200; query++) {
      byte[] low = shape.near(keys, random);
      byte[] first = set.ceiling(low);
      if (first != null) {
        byte[] varied = ByteKeys.vary(first, random);
        boolean isAbove = Arrays.compareUnsigned(first, varied) < 0;
        assertTrue(
            surf.mayIntersect(low, isAbove ? varied : Arrays.copyOf(first, first.length + 1)));
        assertTrue(surf.mayIntersect(low, null));
      }
    }
  }

  /** Without suffixes, a leaf stands for all strings that begin with it, and for no other. */
  @Property(seed = SEED, tries = 150)
  void deniesAllThatTheDistinctPrefixesRuleOut(@ForAll ByteKeys shape, @ForAll long seed) {
    Random random = new Random(seed);
    NavigableSet<byte[]> set = ByteKeys.sorted(2 + random.nextInt(100), () -> shape.next(random));
    set.addAll(listOf("a", "b"));
    List<byte[]> keys = List.copyOf(set);
    Surf base = Tries.open(Tries.filter(new SurfBuilder.Size(10_000, 0, 0), keys, 0));

    for (int query = 0; query < 60; query++) {
      byte[] low = shape.near(keys, random);
      byte[] high = query % 10 == 0 ? null : ByteKeys.vary(low, random);
      assertEquals(aPrefixReaches(keys, low, high), base.mayIntersect(low, high));
      byte[] justAbove = Arrays.copyOf(low, low.length + 1);
      assertEquals(aPrefixReaches(keys, low, justAbove), base.mayContain(low));
    }
  }

  private static boolean aPrefixReaches(List<byte[]> keys, byte[] low, byte[] high) {
    for (int i = 0; i < keys.size(); i++) {
      byte[] key = keys.get(i);
      int before = i == 0 ? 0 : Arrays.mismatch(keys.get(i - 1), key);
      int after = i + 1 == keys.size() ? 0 : Arrays.mismatch(key, keys.get(i + 1));
      int distinct = Math.max(before, after) + 1;
      byte[] least = Arrays.copyOf(key, Math.min(distinct, key.length));
      if (Arrays.mismatch(least, low) == distinct) {
        least = low;
      }
      if (Arrays.compareUnsigned(low, least) <= 0
          && (high == null || Arrays.compareUnsigned(least, high) < 0)) {
        return true;
      }
    }
    return false;
  }

  @Property(seed = SEED, tries = 150)
  void keepsToItsBudgetAndForgetsEarlierKeys(@ForAll ByteKeys shape, @ForAll long seed) {
    Random random = new Random(seed);
    NavigableSet<byte[]> keys = shape.someSet(random);
    keys.add(bytes("a"));
    int bitsAKey = 16 + random.nextInt(10);
    SurfBuilder.Size size = someSize(bitsAKey, new Random(seed));
    SurfBuilder used = new SurfBuilder();
    Tries.filter(used, size, ByteKeys.GROUPS.someSet(random), 3);
    used.add(bytes("zz"), 0, 2);
    used.clear();

    byte[] filter = Tries.filter(used, size, keys, 0);

    assertThat(filter.length).isLessThanOrEqualTo(Math.max(16, keys.size() * bitsAKey / 8));
    assertArrayEquals(Tries.filter(size, keys, 0), filter);
  }

  @Test
  void realSuffixesNeverFallAsKeysRise() {
    Random random = new Random(1);
    for (ByteKeys shape : ByteKeys.values()) {
      NavigableSet<byte[]> keys = ByteKeys.sorted(1000, () -> shape.next(random));
      for (Alphabet alphabet : Alphabet.values()) {
        int[] suffixes =
            keys.stream().mapToInt(key -> alphabet.suffix(key, 0, key.length, 15)).toArray();
        assertThat(suffixes).isSorted();
        assertThat(suffixes[suffixes.length - 1]).isBetween(0, (1 << 15) - 1);
      }
    }
  }

  @Test
  void realBytesAreAsDocumented() {
    byte[] filter =
        Tries.filter(new SurfBuilder.Size(20, 7, 0), listOf("SIGAI", "SIGMOD", "SIGOPS"), 3);

    // Three bytes are skipped. The leaves A, M and O have the ASCII suffixes I, O and P.
    int suffixes = 'I' | 'O' << 7 | 'P' << 14;
    assertThat(filter)
        .containsExactly(
            7, 3 * 8 + 2, 6, 'A', 'M', 'O', 0, 1, suffixes, suffixes >> 8, suffixes >> 16);
    assertThat(Tries.open(filter).mayContain(bytes("SIGMETRICS"))).isFalse();
  }

  @Test
  void cutAndMixedBytesAreAsDocumented() {
    List<byte[]> keys = listOf("3c0ffee0ffee/0", "3c0ffee0ffee/1", "a7bd");

    byte[] filter = Tries.filter(new SurfBuilder.Size(20, 8, 8), keys, 0);

    // Lower-case hex, cut to 13 bytes. The leaf 3 has two keys, and so the hash that passes all.
    assertThat(HexFormat.of().formatHex(filter))
        .isEqualTo("88050d" + "0433610001" + "c000" + "7b7f");
  }

  @Test
  void theHashNeverChanges() {
    assertThat((int) KeyHash.of(bytes("a key of 17 bytes"), 0, 17)).isEqualTo(0xC3DE);
  }

  @Test
  void aFilterOfNoKeysDeniesEverything() {
    Surf empty = Tries.open(Tries.filter(new SurfBuilder.Size(20, 4, 4), List.of(), 5));

    assertThat(empty.mayContain(bytes(""))).isFalse();
    assertThat(empty.mayIntersect(bytes(""), null)).isFalse();
  }

  @Test
  void refusesSettingsThatItCannotStore() {
    for (int[] bits : new int[][] {{0, 4, 4}, {20, 16, 0}, {20, 0, 16}, {20, -1, 0}, {20, 0, -1}}) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> new SurfBuilder.Size(bits[0], bits[1], bits[2]));
    }
  }

  private static SurfBuilder.Size someSize(int bitsAKey, Random random) {
    return new SurfBuilder.Size(
        bitsAKey, random.nextInt(16), random.nextInt(2) * random.nextInt(16));
  }
}
