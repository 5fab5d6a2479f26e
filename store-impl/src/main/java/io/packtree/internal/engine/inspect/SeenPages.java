package io.packtree.internal.engine.inspect;

import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.file.Extent;
import java.util.HashMap;
import java.util.Map;

/**
 * A set of pages in 1/256 of their file's size. It keeps a fingerprint of the last page that began
 * in each KiB, so it forgets some small pages, and those whose place was reused.
 */
final class SeenPages {
  private static final int BYTES_PER_SLOT = 1024;
  private static final int SLOTS_PER_CHUNK = 4096;

  private final Map<Long, int[]> chunks = new HashMap<>();

  void add(Page page) {
    chunks.computeIfAbsent(chunk(page), unused -> new int[SLOTS_PER_CHUNK])[slot(page)] =
        fingerprint(page);
  }

  boolean contains(Page page) {
    int[] slots = chunks.get(chunk(page));
    return slots != null && slots[slot(page)] == fingerprint(page);
  }

  private static long chunk(Page page) {
    return page.storedExtent().address() / BYTES_PER_SLOT / SLOTS_PER_CHUNK;
  }

  private static int slot(Page page) {
    return (int) (page.storedExtent().address() / BYTES_PER_SLOT % SLOTS_PER_CHUNK);
  }

  /** Never 0. The epoch tells a page from an earlier one with the same bytes and place. */
  private static int fingerprint(Page page) {
    Extent extent = page.storedExtent();
    long place = page.epoch() * BYTES_PER_SLOT + extent.address() % BYTES_PER_SLOT;
    int mixed = extent.checksum() ^ Long.hashCode(place * 0x9E3779B97F4A7C15L);
    return mixed == 0 ? 1 : mixed;
  }
}
