package io.packtree.examples.codecs;

import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.codecs.Codec;
import org.junit.jupiter.api.Test;

/** How to use the codecs without the store. */
class CompressedBlockTest {
  @Test
  void searchesExtendsAndSumsABlockWithoutDecodingIt() {
    int[] keys = {10, 11, 14, 15, 316, 319};
    Codec codec = Codec.BP128;
    byte[] block = new byte[codec.maxBytes(codec.blockSize()) + 32];

    int length = codec.encode(keys, 6, block, 0); // 7 bytes
    int index = codec.search(block, 0, 6, 10, 316); // 4
    length = codec.append(block, 0, length, 6, 10, 319, 320);
    long sum = codec.sum(block, 0, 7, 10); // 1005

    int[] lanes = new int[codec.blockSize()];
    int order = codec.decodeInLanes(block, 0, 7, 10, lanes);
    int fifth = lanes[Codec.position(order, 4)]; // 316

    assertThat(fifth).isEqualTo(316);
    assertThat(index).isEqualTo(4);
    assertThat(sum).isEqualTo(1005);
    assertThat(codec.isWellFormed(block, 0, length, 7)).isTrue();
    assertThat(codec.encode(keys, 6, block, 0)).isEqualTo(7);
  }
}
