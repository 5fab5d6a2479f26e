package io.packtree.internal.engine.cache;

import io.packtree.internal.engine.file.Extent;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * What readers have noted about some large pages on disk, to spare reading them again. Safe for
 * concurrent use.
 */
public final class PageLabels {
  /** Twice as many as a store has trees. */
  private static final int MOST_LABELS = 128;

  private static final int LONGEST_LABEL_BYTES = 1024;

  private final Map<Extent, byte[]> labels = new ConcurrentHashMap<>();

  public boolean isEmpty() {
    return labels.isEmpty();
  }

  /** Null for a page that is in memory. */
  public byte @Nullable [] of(Page page) {
    byte[] label = page.peek() != null ? null : labels.get(page.storedExtent());
    return label == null ? null : label.clone();
  }

  public void put(Page page, byte[] label) {
    if (page.peek() == null && label.length <= LONGEST_LABEL_BYTES) {
      if (labels.size() >= MOST_LABELS) {
        labels.clear();
      }
      labels.put(page.storedExtent(), label.clone());
    }
  }
}
