package io.packtree.cli;

import io.packtree.internal.engine.database.Snapshot;
import io.packtree.internal.engine.inspect.Census;
import io.packtree.internal.engine.leaf.BlockUsage;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;

/** What only reading all of a store's pages can tell. */
record Figures(Census census, long entries, long fileBytes) {
  static Figures of(Store store) {
    Census census = store.database().census();
    try (Snapshot snapshot = store.database().snapshot()) {
      return new Figures(census, snapshot.count(), store.database().fileBytes());
    }
  }

  /** The parts of the file, which add up to its size. */
  Map<String, Long> bytesByUse() {
    Collection<BlockUsage> blocks = census.byKeyFormat().values();
    long keyBytes = blocks.stream().mapToLong(BlockUsage::keyBytes).sum();
    long valueBytes = blocks.stream().mapToLong(BlockUsage::valueBytes).sum();
    long pageBytes = census.leafBytes() + census.branchBytes() + census.dictionaryBytes();
    Map<String, Long> bytes = new LinkedHashMap<>();
    bytes.put("keys", keyBytes);
    bytes.put("values", valueBytes);
    bytes.put("block headers", census.leafBytes() - keyBytes - valueBytes);
    bytes.put("branches", census.branchBytes());
    bytes.put("dictionaries", census.dictionaryBytes());
    bytes.put("free and other", fileBytes - pageBytes);
    return bytes;
  }
}
