package io.packtree.internal.engine.leaf;

import io.packtree.codecs.Codec;
import java.util.Map;

/** What some blocks hold, and the bytes that they take for it. */
public record BlockUsage(long blocks, long entries, long keyBytes, long valueBytes) {
  /** Adds a leaf's blocks to the totals under the names of their key formats. */
  public static void tally(Leaf leaf, Map<String, BlockUsage> totals) {
    for (int block = 0; block < leaf.blocks(); block++) {
      int valuesAt = leaf.valuesAt(block);
      BlockUsage usage =
          new BlockUsage(
              1, leaf.count(block), valuesAt - leaf.keysAt(block), leaf.end(block) - valuesAt);
      totals.merge(nameOf(leaf.keyFormat(block)), usage, BlockUsage::plus);
    }
  }

  private static String nameOf(KeyFormat format) {
    Codec codec = format.codec();
    if (codec != null) {
      return codec.label();
    }
    if (format == KeyFormats.ENCODED) {
      return "hope";
    }
    return format instanceof ColumnKeys ? "columns" : "front-coded";
  }

  private BlockUsage plus(BlockUsage other) {
    return new BlockUsage(
        blocks + other.blocks,
        entries + other.entries,
        keyBytes + other.keyBytes,
        valueBytes + other.valueBytes);
  }
}
