package io.packtree.codecs.internal.trie;

import static io.packtree.codecs.internal.ByteKeys.bytes;
import static io.packtree.codecs.internal.ByteKeys.listOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.packtree.codecs.internal.ByteKeys;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** The trie against a sorted list. */
class FstTest {
  // A property keeps these for all its tries, so each meets what the one before left behind.
  private final FstBuilder builder = new FstBuilder();
  private final Fst trie = new Fst();
  private final FstCursor cursor = new FstCursor(trie);

  @Property(seed = "20261224", tries = 200)
  void answersAsASortedList(@ForAll ByteKeys shape, @ForAll long seed) {
    Random random = new Random(seed);
    assertHolds(shape.someSet(random), shape, random);
  }

  @Test
  void tellsAnEndMarkFromTheLabel0xFF() {
    List<byte[]> all = listOf("", "\0", "\0\u00ff", "\u00ff", "\u00ff\0", "\u00ff\u00ff");
    for (int subset = 0; subset < 1 << all.size(); subset++) {
      int chosen = subset;
      List<byte[]> keys =
          IntStream.range(0, all.size())
              .filter(i -> (chosen >> i & 1) != 0)
              .mapToObj(all::get)
              .toList();
      assertHolds(keys, ByteKeys.EXTREMES, new Random(subset));
    }
  }

  @Test
  void holdsKeysOfThousandsOfBytes() {
    String stem = "ab".repeat(2000);
    assertHolds(listOf(stem, stem + "a", stem + "b" + stem), ByteKeys.TEXT, new Random(1));
  }

  @Test
  void aLargeTrieHasDenseLevelsAndTakesAboutTenBitsANode() {
    Random random = new Random(2);
    List<byte[]> keys = List.copyOf(ByteKeys.sorted(20_000, () -> ByteKeys.TEXT.next(random)));
    long prefixes = keys.get(0).length;
    for (int i = 1; i < keys.size(); i++) {
      int shared = Arrays.mismatch(keys.get(i - 1), keys.get(i));
      int endMark = shared == keys.get(i - 1).length ? 1 : 0;
      prefixes += keys.get(i).length - shared + endMark;
    }

    byte[] bytes = assertHolds(keys, ByteKeys.TEXT, random);

    assertThat(bytes[0] & 1).as("has dense nodes").isOne();
    assertThat(8.0 * bytes.length / prefixes).isBetween(10.0, 10.7);
  }

  @Test
  void sparseBytesAreAsDocumented() {
    byte[] bytes = Tries.trie(listOf("f", "far", "fas", "s"));

    // The edges are f s | end a | r s: f and a have children, and nodes start at 0, 2 and 4.
    assertThat(HexFormat.of().formatHex(bytes)).isEqualTo("0c" + "6673ff617273" + "09" + "15");
  }

  @Test
  void denseBytesAreAsDocumented() {
    List<byte[]> keys = new ArrayList<>(listOf(""));
    IntStream.range(0, 128).forEach(label -> keys.add(new byte[] {(byte) label}));
    keys.add(bytes("\u0080z"));

    assertThat(HexFormat.of().formatHex(Tries.trie(keys)))
        .isEqualTo(
            String.join(
                    "",
                    "03 01000000 01000000 81000000",
                    "ffffffffffffffff 0000000000000000 00000000 01000080",
                    "ffffffffffffffff 0000000000000000 00000000 41000000",
                    "0100000000000000 0100000000000000 00000000 81000000",
                    "0000000000000000 0000000000000000 01000000 81000000",
                    "7a 00 01")
                .replace(" ", ""));
  }

  @Test
  void tablesAreAsDocumented() {
    byte[] bytes = Tries.trie(listOf("a".repeat(600)));

    // A chain: 600 edges and as many nodes. One rank entry, and nine select entries.
    assertThat(bytes).startsWith(0xB0, 0x09, 0xD8, 0x04).hasSize(4 + 600 + 2 * 75 + 10 * 4);
    int[] tables = new int[10];
    ByteBuffer.wrap(bytes, 754, 40).order(ByteOrder.LITTLE_ENDIAN).asIntBuffer().get(tables);
    assertThat(tables).containsExactly(512, 64, 128, 192, 256, 320, 384, 448, 512, 576);
  }

  @Test
  void refusesKeysOutOfOrder() {
    builder.add(bytes("b\u0080"), 0, 2);
    for (byte[] key : listOf("b\u0080", "b", "b\u007f", "a\u00ff\0", "")) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> builder.add(key, 0, key.length))
          .withMessageContaining("unsigned order");
    }
  }

  private byte[] assertHolds(Collection<byte[]> sorted, ByteKeys shape, Random random) {
    List<byte[]> keys = List.copyOf(sorted);
    List<Integer> leaves = new ArrayList<>();
    byte[] bytes = Tries.trie(builder, keys, leaves::add);
    trie.open(ByteKeys.amidNoise(bytes, 3, random), 3, 3 + bytes.length);
    assertEquals(3 + bytes.length, trie.end());
    assertArrayEquals(
        IntStream.range(0, keys.size()).toArray(),
        leaves.stream().mapToInt(i -> i).sorted().toArray());

    boolean found = cursor.lowerBound(new byte[0], 0, 0);
    for (int i = 0; i < keys.size(); i++, found = cursor.next()) {
      assertTrue(found);
      assertArrayEquals(keys.get(i), cursor.key());
      assertEquals(leaves.get(i), cursor.leaf());
      assertEquals(leaves.get(i), trie.lookup(keys.get(i), 0, keys.get(i).length));
    }
    assertThat(found).isFalse();

    for (int query = 0; query < 100; query++) {
      byte[] key = shape.near(keys, random);
      int index = Collections.binarySearch(keys, key, Arrays::compareUnsigned);
      int leaf = trie.lookup(Tries.framed(key), 1, 1 + key.length);
      assertEquals(index < 0 ? Fst.NONE : leaves.get(index), leaf);
      found = cursor.lowerBound(Tries.framed(key), 1, 1 + key.length);
      int first = index < 0 ? ~index : index;
      for (int i = first; i < first + 2; i++, found = cursor.next()) {
        assertArrayEquals(i < keys.size() ? keys.get(i) : null, found ? cursor.key() : null);
      }
    }
    return bytes;
  }
}
