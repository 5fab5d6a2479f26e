package io.packtree.internal.engine.filter;

import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.codecs.Codec;
import io.packtree.internal.engine.database.Fixtures;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.leaf.Leaf;
import io.packtree.internal.engine.leaf.LeafFormat;
import io.packtree.internal.engine.leaf.LeafRewriter;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BloomFilterTest {
  private static Leaf leafOf(List<byte[]> keys) {
    Entries entries = new Entries();
    keys.stream().sorted(Arrays::compareUnsigned).forEach(key -> entries.add(key, Fixtures.EMPTY));
    return new LeafRewriter(new LeafFormat(Codec.BP128, 8192)).merge(Leaf.empty(), entries).get(0);
  }

  private static boolean passes(byte[] filter, byte[] key) {
    return BloomFilter.mayHold(filter, 0, filter.length, BloomFilter.hash(key));
  }

  @ParameterizedTest
  @ValueSource(strings = {"%d", "customer-%012d", "%d and a long end that all of them share"})
  void itHidesNoKeyAndPassesFewOthers(String pattern) {
    int passed = 0;
    for (int count = 1; count <= 100; count++) {
      int first = 10_000 * count;
      List<byte[]> keys =
          IntStream.range(first, first + count + 1000)
              .mapToObj(i -> pattern.formatted(i).getBytes(StandardCharsets.UTF_8))
              .toList();
      Leaf leaf = leafOf(keys.subList(0, count));
      for (int mostBytes : new int[] {0, count, 8192}) {
        byte[] filter = BloomFilter.of(leaf, mostBytes);
        assertThat(filter.length).isLessThanOrEqualTo(mostBytes);
        assertThat(keys.subList(0, count)).allMatch(key -> passes(filter, key));
      }
      byte[] filter = BloomFilter.of(leaf, 8192);
      passed += (int) keys.stream().skip(count).filter(key -> passes(filter, key)).count();
    }
    assertThat(passed).as("of 100,000 absent keys").isLessThan(500);
  }

  /** Stored filters would hide keys if it changed. The answers come from docs/file-format.md. */
  @Test
  void theHashIsTheDocumentedOne() {
    assertThat(BloomFilter.hash("PackTree!".getBytes(StandardCharsets.UTF_8)))
        .isEqualTo(0x6615FC7E713D2787L);
    assertThat(BloomFilter.hash(new byte[] {-1, 0, 1})).isEqualTo(0x3EE1DC847173A9B6L);
  }
}
