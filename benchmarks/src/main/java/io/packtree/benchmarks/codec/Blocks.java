package io.packtree.benchmarks.codec;

import io.packtree.codecs.Codec;

/** Keys encoded as consecutive full blocks of one array, as in a page. */
final class Blocks {
  private static final int READ_AHEAD = 32;

  final byte[] bytes;
  final int[] starts;
  final int[] firsts;

  /** Leaves out the last keys if they do not fill a block. */
  Blocks(Codec codec, int[] keys) {
    int count = codec.blockSize();
    firsts = new int[keys.length / count];
    starts = new int[firsts.length + 1];
    bytes = new byte[firsts.length * codec.maxBytes(count) + READ_AHEAD];
    int[] part = new int[count];
    for (int block = 0; block < firsts.length; block++) {
      System.arraycopy(keys, block * count, part, 0, count);
      firsts[block] = part[0];
      starts[block + 1] = starts[block] + codec.encode(part, count, bytes, starts[block]);
    }
  }

  int size() {
    return firsts.length;
  }

  int byteLength() {
    return starts[size()];
  }
}
