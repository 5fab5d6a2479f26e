package io.packtree.codecs.internal.trie;

import static io.packtree.codecs.internal.ByteKeys.bytes;
import static io.packtree.codecs.internal.ByteKeys.concat;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.codecs.internal.ByteKeys;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * At 20 bits a key, at most 2% of absent keys and of empty prefixes pass, in leaves and in runs.
 */
class SurfAccuracyTest {
  private static final int KEYS = 6000;
  private static final int QUERIES = 6000;
  private static final int BITS_A_KEY = 20;

  private final Random random = new Random(1);
  private final SurfBuilder.Size real = new SurfBuilder.Size(BITS_A_KEY, 8, 0);

  @Test
  void uuids() {
    assertAccurate(() -> ByteKeys.uuid(random), "");
  }

  @Test
  void upperCaseUuids() {
    assertAccurate(
        () -> bytes(new String(ByteKeys.uuid(random), US_ASCII).toUpperCase(Locale.ROOT)), "");
  }

  @Test
  void twoEntriesUnderEachUuid() {
    assertAccurate(() -> ByteKeys.uuid(random), "/0", "/1");
  }

  @Test
  void windowKeys() {
    assertAccurate(
        () -> concat(bytes("\0\0\0,ab\0$"), ByteKeys.uuid(random)), "\0\0\1time.\0\0\0\0\0\0\0\0");
  }

  @Test
  void integers() {
    assertAccurate(() -> ByteBuffer.allocate(8).putLong(random.nextLong()).array(), "");
  }

  @Test
  void hashedBitsTellKeysApartThatDifferOnlyAtTheEnd() {
    List<byte[]> ids = List.copyOf(ByteKeys.sorted(KEYS, () -> ByteKeys.uuid(random)));
    Surf surf = Tries.open(Tries.filter(new SurfBuilder.Size(24, 0, 7), ids, 0));

    long passed = ids.stream().filter(id -> surf.mayContain(concat(id, bytes("x")))).count();

    assertThat(passed).isLessThan(KEYS / 50);
  }

  @Test
  void consecutiveIntegersNeedNoSuffixes() {
    List<byte[]> keys =
        IntStream.range(0, KEYS).mapToObj(i -> ByteBuffer.allocate(4).putInt(i).array()).toList();

    assertThat(8.0 * Tries.filter(real, keys, 0).length / KEYS).isLessThan(4);
  }

  private void assertAccurate(Supplier<byte[]> ids, String... endings) {
    List<byte[]> keys = new ArrayList<>();
    for (byte[] id : ByteKeys.sorted(KEYS / endings.length, ids)) {
      Arrays.stream(endings).forEach(ending -> keys.add(concat(id, bytes(ending))));
    }
    List<byte[]> absent = List.copyOf(ByteKeys.sorted(QUERIES, ids));
    for (int keysAFilter : new int[] {60, KEYS}) {
      int points = 0;
      int ranges = 0;
      int query = 0;
      for (int from = 0; from < KEYS; from += keysAFilter) {
        byte[] next = keys.get(Math.min(from + keysAFilter, KEYS - 1));
        int skip = keysAFilter == KEYS ? 0 : Arrays.mismatch(keys.get(from), next);
        byte[] filter = Tries.filter(real, keys.subList(from, from + keysAFilter), skip);
        assertThat(8 * filter.length).isLessThanOrEqualTo(BITS_A_KEY * keysAFilter);
        Surf surf = Tries.open(filter);
        for (; query < QUERIES && Arrays.compareUnsigned(absent.get(query), next) < 0; query++) {
          byte[] id = absent.get(query);
          points += surf.mayContain(concat(id, bytes(endings[0]))) ? 1 : 0;
          ranges += surf.mayIntersect(id, concat(id, bytes("\u00ff"))) ? 1 : 0;
        }
      }
      assertThat(query).isGreaterThan(QUERIES * 99 / 100);
      assertThat(points).as("points, %d keys a filter", keysAFilter).isLessThan(QUERIES / 50);
      assertThat(ranges).as("ranges, %d keys a filter", keysAFilter).isLessThan(QUERIES / 50);
    }
  }
}
