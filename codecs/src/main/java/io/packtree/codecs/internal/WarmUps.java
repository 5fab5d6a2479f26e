package io.packtree.codecs.internal;

import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * A {@link WarmUp} for each loop of {@link VectorKernels} that the store uses. The input varies as
 * real input does, because a branch that the compiler has never seen taken undoes its work.
 */
final class WarmUps {
  private static final int VARINT_BLOCKS = 8;

  final WarmUp decodeRun;
  final WarmUp decodeInBytes;
  final WarmUp decodeInShorts;
  final WarmUp decodeInInts;
  final WarmUp weightedSumInLanes;
  final WarmUp weightedSumInShorts;
  final WarmUp weightedSumInInts;
  final WarmUp unpackInInts;
  final WarmUp unpackPlain;
  final WarmUp sumInInts;
  final WarmUp sumPlain;
  final WarmUp decodeMasked;
  final WarmUp searchMasked;

  WarmUps(VectorKernels loops) {
    byte[] in = new byte[2 * BlockFormat.LARGEST_BLOCK * Integer.BYTES];
    int[] out = new int[2 * BlockFormat.LARGEST_BLOCK];
    byte[][] varInts = varIntBlocks();
    decodeRun = new WarmUp(n -> loops.decodeRun(count(n), n, out));
    decodeInBytes = new WarmUp(n -> loops.decodeInBytes(in, 0, count(n), width(n), n, out));
    decodeInShorts = new WarmUp(n -> loops.decodeInShorts(in, 0, count(n), width(n), n, out));
    decodeInInts = new WarmUp(n -> loops.decodeInInts(in, 0, count(n), width(n), n, out));
    weightedSumInLanes = new WarmUp(n -> loops.weightedSumInLanes(in, 0, count(n), width(n)));
    weightedSumInShorts = new WarmUp(n -> loops.weightedSumInShorts(in, 0, count(n), width(n)));
    weightedSumInInts = new WarmUp(n -> loops.weightedSumInInts(in, 0, count(n), width(n)));
    unpackInInts = new WarmUp(n -> loops.unpackInInts(in, 0, wholeRows(n), width(n), n, out));
    unpackPlain = new WarmUp(n -> loops.unpackPlain(in, 0, wholeRows(n), n, out));
    sumInInts = new WarmUp(n -> loops.sumInInts(in, 0, wholeRows(n), width(n)));
    sumPlain = new WarmUp(n -> loops.sumPlain(in, 0, wholeRows(n)));
    decodeMasked =
        new WarmUp(n -> loops.decodeMasked(varInts[n % VARINT_BLOCKS], 0, count(n), out));
    searchMasked =
        new WarmUp(n -> loops.searchMasked(varInts[n % VARINT_BLOCKS], 0, count(n), 1 << (n % 31)));
  }

  /** From 32 to 128, in no order. */
  private static int count(int n) {
    return 32 + n % 97 * 37 % 97;
  }

  private static int width(int n) {
    return 1 + n % VectorKernels.WIDEST_IN_BYTES;
  }

  /** From 0 to 248. */
  private static int wholeRows(int n) {
    return n % 32 * LaneOrder.LANES;
  }

  /** Gaps of up to 3 bits in the first block, and of up to 24 in the last, with no room after. */
  private static byte[][] varIntBlocks() {
    SplittableRandom random = new SplittableRandom(0);
    BlockFormat format = new VByteFormat(Kernels.SCALAR);
    int[] keys = new int[Bp128Format.BLOCK_SIZE];
    byte[] bytes = new byte[format.maxBytes(keys.length)];
    byte[][] blocks = new byte[VARINT_BLOCKS][];
    for (int block = 0; block < blocks.length; block++) {
      for (int i = 1; i < keys.length; i++) {
        keys[i] = keys[i - 1] + 1 + random.nextInt(1 << (3 * (block + 1)));
      }
      blocks[block] = Arrays.copyOf(bytes, format.encode(keys, keys.length, bytes, 0));
    }
    return blocks;
  }
}
