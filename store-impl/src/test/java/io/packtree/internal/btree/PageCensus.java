package io.packtree.internal.btree;

import io.packtree.internal.cache.MemoryBudget;
import io.packtree.internal.cache.Page;
import io.packtree.internal.cache.PageContent;
import io.packtree.internal.cache.Pager;
import io.packtree.internal.checkpoint.Root;
import io.packtree.internal.checkpoint.Storage;
import io.packtree.internal.file.Disk;
import io.packtree.internal.file.LocalDisk;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;

/** Names the forms that a store's pages take, from its own knowledge of format 1's bytes. */
public final class PageCensus {
  private static final int BRANCH = 2;
  private static final int BLOCK_HEADER_BYTES = 6;

  private final Set<String> forms = new TreeSet<>();

  private PageCensus() {}

  public static Set<String> of(Path storeDirectory) throws IOException {
    PageCensus census = new PageCensus();
    Disk disk = new LocalDisk(storeDirectory);
    try (Closeable unused = disk.lock()) {
      MemoryBudget budget = new MemoryBudget(64 << 20);
      Storage storage = Storage.open(disk, census::decode, budget, OptionalLong.empty(), () -> 0);
      storage.lock().lock();
      try {
        List<Root> roots = storage.durableRoots().trees();
        roots.forEach(root -> load(storage.pager(), root.page()));
        if (roots.size() > 1) {
          census.forms.add("run");
        }
      } finally {
        storage.close();
        storage.lock().unlock();
      }
    }
    return census.forms;
  }

  private static void load(Pager pager, Page page) {
    pager.read(page).children().forEach(child -> load(pager, child));
  }

  private PageContent decode(byte[] bytes, int length) {
    if (bytes[0] == BRANCH) {
      forms.add("branch at level " + bytes[1]);
    } else if (length > 1 && bytes[1] < 0) {
      forms.add("oversize entry");
    } else {
      ByteBuffer leaf = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
      for (int at = 1; at < length; ) {
        at = noteBlock(leaf, at);
      }
    }
    return PageSource.decode(bytes, length);
  }

  /** Returns the block's end. */
  private int noteBlock(ByteBuffer leaf, int at) {
    int tag = leaf.get(at);
    if (tag < 32) {
      forms.add(tag == 0 ? "front-coded keys" : "column keys");
    } else {
      forms.add((tag < 64 ? "Integer" : "Long") + " keys in codec " + tag % 32);
    }
    int valuesAt = at + BLOCK_HEADER_BYTES + leaf.getChar(at + 2);
    int end = valuesAt + leaf.getChar(at + 4);
    if (end == valuesAt) {
      forms.add("empty values");
    } else if (leaf.get(valuesAt) != 0) {
      forms.add("column values");
    } else {
      forms.add("listed values");
      for (int i = 0; i <= Byte.toUnsignedInt(leaf.get(at + 1)); i++) {
        if (leaf.getShort(valuesAt + 1 + Short.BYTES * i) < 0) {
          forms.add("tombstone");
        }
      }
    }
    return end;
  }
}
