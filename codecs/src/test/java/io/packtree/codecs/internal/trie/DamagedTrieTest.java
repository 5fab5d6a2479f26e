package io.packtree.codecs.internal.trie;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.packtree.codecs.internal.ByteKeys;
import io.packtree.codecs.internal.Bytes;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Wrong bytes give a wrong answer or one of two exceptions, and never a hang. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class DamagedTrieTest {
  private static final int[] SIZES = {3, 40, 700};

  private final Random random = new Random(1);
  private int answered;
  private int refused;

  @Test
  void tries() {
    Fst trie = new Fst();
    FstCursor cursor = new FstCursor(trie);
    for (ByteKeys shape : ByteKeys.values()) {
      for (int size : SIZES) {
        List<byte[]> keys = List.copyOf(ByteKeys.sorted(size, () -> shape.next(random)));
        fuzz(
            Tries.trie(keys),
            bytes -> {
              trie.open(bytes, 0, bytes.length);
              byte[] key = shape.near(keys, random);
              trie.lookup(key, 0, key.length);
              for (boolean found = cursor.lowerBound(key, 0, key.length);
                  found;
                  found = cursor.next()) {
                cursor.leaf();
              }
            });
      }
    }
    assertThat(Math.min(answered, refused)).isGreaterThan(300);
  }

  @Test
  void filters() {
    Surf surf = new Surf();
    for (ByteKeys shape : ByteKeys.values()) {
      for (int size : SIZES) {
        List<byte[]> keys = List.copyOf(ByteKeys.sorted(size, () -> shape.next(random)));
        fuzz(
            Tries.filter(new SurfBuilder.Size(20, 4, 4), keys, 2),
            bytes -> {
              surf.open(bytes, 0, bytes.length);
              for (int query = 0; query < 10; query++) {
                byte[] key = shape.near(keys, random);
                surf.mayContain(key);
                surf.mayIntersect(key, query == 0 ? null : ByteKeys.vary(key, random));
              }
            });
      }
    }
    assertThat(Math.min(answered, refused)).isGreaterThan(300);
  }

  @Test
  void aNodeThatIsItsOwnChildIsRefused() {
    // Two edges with children, in two nodes. The header claims that -1 children come before them.
    byte[] bytes = new byte[1 + Fst.DENSE_HEADER_BYTES + 4];
    bytes[0] = 2 * 2 + 1;
    Bytes.putInt(bytes, 1 + Integer.BYTES, -1);
    Arrays.fill(bytes, bytes.length - 2, bytes.length, (byte) 3);
    FstCursor cursor = new FstCursor(new Fst().open(bytes, 0, bytes.length));

    assertThatIllegalArgumentException()
        .isThrownBy(() -> cursor.lowerBound(bytes, 0, 0))
        .withMessageContaining("a child does not follow its parent");
  }

  @Test
  void sharedChildrenCannotMakeAWalkEndless() {
    // Each of 60 dense nodes has the next as its child twice, which makes 2^60 keys.
    int nodes = 60;
    int denseAt = 1 + Fst.DENSE_HEADER_BYTES;
    byte[] bytes = new byte[denseAt + nodes * DenseLevels.NODE_BYTES];
    bytes[0] = 1;
    Bytes.putInt(bytes, 1, nodes);
    for (int node = 0; node < nodes; node++) {
      for (int quarter = 0; quarter < 2; quarter++) {
        DenseLevels.addEdge(bytes, denseAt, node, 64 * quarter, node + 1 < nodes);
        Bytes.putInt(bytes, denseAt + node * DenseLevels.NODE_BYTES + 24 * quarter + 16, node);
      }
    }
    FstCursor cursor = new FstCursor(new Fst().open(bytes, 0, bytes.length));

    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> {
              for (boolean found = cursor.lowerBound(bytes, 0, 0); found; found = cursor.next()) {
                cursor.leaf();
              }
            })
        .withMessageContaining("reached twice");
  }

  private void fuzz(byte[] intact, Consumer<byte[]> reader) {
    for (int round = 0; round < 120; round++) {
      try {
        reader.accept(ByteKeys.damage(intact, random));
        answered++;
      } catch (IllegalArgumentException | IndexOutOfBoundsException allowed) {
        refused++;
      }
    }
  }
}
