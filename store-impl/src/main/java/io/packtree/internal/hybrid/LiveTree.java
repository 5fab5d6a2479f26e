package io.packtree.internal.hybrid;

import static io.packtree.internal.file.MalformedException.require;

import io.packtree.internal.btree.KeyRange;
import io.packtree.internal.btree.KeyRanges;
import io.packtree.internal.btree.Tree;
import org.jspecify.annotations.Nullable;

/** The main tree or a run as it is now. Every method needs the store's lock. */
final class LiveTree {
  final Tree tree;
  private KeyRanges hidden;
  private long garbageBytes;

  /** Whether it may have leaves with nothing but hidden keys. */
  private boolean needsPurge;

  LiveTree(Tree tree, KeyRanges hidden, long garbageBytes) {
    this.tree = tree;
    this.hidden = hidden;
    this.garbageBytes = garbageBytes;
    this.needsPurge = !hidden.isEmpty();
  }

  TreeLayer layer() {
    return new TreeLayer(tree.root(), tree.size(), garbageBytes, hidden);
  }

  KeyRanges hidden() {
    return hidden;
  }

  long garbageBytes() {
    return garbageBytes;
  }

  void addGarbage(long bytes) {
    garbageBytes = Math.max(0, garbageBytes + bytes);
  }

  byte @Nullable [] get(byte[] key, long hash) {
    return hidden.contains(key) ? null : tree.get(key, hash);
  }

  void hide(KeyRange range) {
    hidden = hidden.with(range);
    needsPurge = !hidden.isEmpty();
  }

  boolean needsPurge() {
    return needsPurge;
  }

  /** Takes a bounded part of the hidden keys out of the main tree. */
  void purgeMain() {
    if (tree.deleteSome(hidden.list().get(0))) {
      hidden = hidden.withoutFirst();
      needsPurge = !hidden.isEmpty();
    }
  }

  /** The same for a run. Its leaves never change, so it only loses those that are all hidden. */
  void purgeRun() {
    long bytesBefore = tree.bytes();
    needsPurge = hidden.list().stream().anyMatch(tree::dropLeavesWithin);
    garbageBytes = (long) ((double) garbageBytes * tree.bytes() / Math.max(1, bytesBefore));
    require(needsPurge || tree.entries() == 0 || !hidden.isAll(), "a run's entry count is wrong");
  }
}
