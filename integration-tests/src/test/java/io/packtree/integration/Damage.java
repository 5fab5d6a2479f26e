package io.packtree.integration;

import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.checkpoint.Storage;
import io.packtree.internal.engine.file.Extent;
import io.packtree.internal.engine.file.ReadOnlyDisk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalLong;

/** Harms the file of a closed store. */
final class Damage {
  private Damage() {}

  /** The leaf is found through the tree: earlier checkpoints leave dead ones all over the file. */
  static void flipABitInALeaf(Path file) throws IOException {
    Extent leaf = firstLeaf(file.getParent());
    byte[] bytes = Files.readAllBytes(file);
    bytes[(int) leaf.address() + leaf.length() / 2] ^= 1;
    Files.write(file, bytes);
  }

  private static Extent firstLeaf(Path directory) throws IOException {
    Storage storage =
        Storage.open(
            new ReadOnlyDisk(directory),
            PageSource::decode,
            new MemoryBudget(1 << 20),
            OptionalLong.empty(),
            () -> 0);
    storage.lock().lock();
    try {
      Page page = storage.durableRoots().trees().get(0).page();
      while (storage.pager().read(page).level() > 0) {
        page = storage.pager().read(page).children().get(0);
      }
      return page.storedExtent();
    } finally {
      storage.close();
      storage.lock().unlock();
    }
  }
}
