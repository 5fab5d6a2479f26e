package io.packtree.internal.engine.merge;

import static io.packtree.internal.engine.entry.Entries.TOMBSTONE;

import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.btree.TreeSize;
import io.packtree.internal.engine.policy.Effort;
import io.packtree.internal.engine.policy.Policy;
import io.packtree.internal.engine.stage.Slice;
import io.packtree.internal.engine.view.Version;
import java.util.SplittableRandom;

/**
 * What the entries of a slice make obsolete, by a sample. All figures are for one entry.
 *
 * @param share how often it replaces or deletes an older one
 * @param bytes what those take as they are stored
 * @param tombstones how often it is one
 */
record Overwrites(double share, double bytes, double tombstones) {
  static final Overwrites NONE = new Overwrites(0, 0, 0);

  /** The share is then right to about a sixteenth, for less work than sorting takes. */
  private static final int SAMPLES = 64;

  static Overwrites sample(Slice.Sorted sorted, Version older, PageSource pinned) {
    SplittableRandom random = new SplittableRandom(sorted.size());
    int samples = Math.min(SAMPLES, 1 + 2 * sorted.size() / SAMPLES);
    double found = 0;
    double bytes = 0;
    double tombstones = 0;
    for (int i = 0; i < samples; i++) {
      int index = random.nextInt(sorted.size());
      double oldBytes = older.storedBytesOf(pinned, sorted.key(index));
      found += oldBytes > 0 ? 1 : 0;
      bytes += oldBytes;
      tombstones += sorted.value(index) == TOMBSTONE ? 1 : 0;
    }
    return new Overwrites(found / samples, bytes / samples, tombstones / samples);
  }

  boolean areRare() {
    return share + tombstones < Policy.WASTE;
  }

  /** For the run that the slice has become, above trees with so many bytes that still count. */
  long garbageBytes(TreeSize run, long liveBytes) {
    return (long)
        (Math.min((double) liveBytes, bytes * run.entries())
            + tombstones * Math.min(run.bytes(), Effort.of(run.entries(), 0)));
  }
}
