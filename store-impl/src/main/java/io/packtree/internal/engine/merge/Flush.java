package io.packtree.internal.engine.merge;

import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.btree.StoredLeaf;
import io.packtree.internal.engine.btree.TreeSize;
import io.packtree.internal.engine.btree.TreeWriter;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.dictionary.Coding;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.entry.KeyRanges;
import io.packtree.internal.engine.filter.BloomFilter;
import io.packtree.internal.engine.filter.Filters;
import io.packtree.internal.engine.filter.RunFilter;
import io.packtree.internal.engine.leaf.Leaf;
import io.packtree.internal.engine.leaf.LeafRewriter;
import io.packtree.internal.engine.leaf.Recoder;
import io.packtree.internal.engine.live.Trees;
import io.packtree.internal.engine.policy.Effort;
import io.packtree.internal.engine.stage.Slice;
import io.packtree.internal.engine.view.PendingRun;
import io.packtree.internal.engine.view.TreeLayer;
import io.packtree.internal.engine.view.Version;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Writes a frozen slice as a run, in steps. One thread at a time. */
final class Flush {
  /** Sorted entries are written in pieces that fit the processor's cache. */
  static final int PIECE_BYTES = 32 << 10;

  private final PendingRun pending;
  private final Trees trees;
  private final long epoch;
  private final List<StoredLeaf> leaves = new ArrayList<>();
  private final List<Page> branches = new ArrayList<>();
  private Slice.@Nullable Sorted entries;
  private int next;
  private Overwrites overwrites = Overwrites.NONE;
  private boolean hasTombstones;
  private Coding coding = Coding.NONE;

  /** Null if the keys follow all others. Their leaves are then made to become the main tree's. */
  private long @Nullable [] hashes;

  private @Nullable Page filter;
  private @Nullable Page root;

  Flush(PendingRun pending, Trees trees) {
    this.pending = pending;
    this.trees = trees;
    this.epoch = pending.slice.stage().epoch();
  }

  /** Needs no lock. The first step sorts, and those that follow write. */
  void advance(Version older, PageSource pinned, Recoding recoding, Orders orders) {
    Slice.Sorted sorted = entries;
    Effort effort = new Effort(orders.stepEffort());
    if (sorted == null) {
      sorted = pending.slice.sorted();
      boolean followsAll = older.endsBefore(pinned, sorted.key(0));
      overwrites = Overwrites.sample(sorted, older, pinned);
      hashes = followsAll ? null : new long[sorted.size()];
      entries = sorted;
      effort.spend(sorted.size(), 0);
      if (effort.isUsedUp()) {
        return;
      }
    }
    if (!overwrites.areRare()) {
      recoding.copyFrom(new Precedents(older, pinned));
    }
    writeLeaves(sorted, recoding, recoding.recoder(pinned, effort), effort, orders);
    if (next == sorted.size()) {
      filter = writeFilter(orders.ofRun());
      root = TreeWriter.write(leaves, epoch, trees.format, trees.pager.writer(), branches::add);
    }
  }

  private void writeLeaves(
      Slice.Sorted sorted,
      Recoding recoding,
      @Nullable Recoder recoder,
      Effort effort,
      Orders orders) {
    byte[] first = sorted.key(next);
    byte[] separator = next == 0 ? first : KeyRange.shortestBetween(sorted.key(next - 1), first);
    LeafRewriter.Sequence sequence = recoding.newLeaves(true);
    Entries piece = new Entries();
    // If a read fails, the step begins again at the same entry.
    int end = next;
    do {
      piece.clear();
      sorted.copyTo(
          piece,
          end,
          PIECE_BYTES / Effort.OF_AN_ENTRY / 4,
          (int) Math.min(PIECE_BYTES, effort.left()));
      note(piece, end);
      effort.spend(piece.size(), piece.dataLength());
      if (recoder != null) {
        recoder.recodeAll(piece);
      }
      sequence.add(piece);
      end += piece.size();
    } while (end < sorted.size() && !effort.isUsedUp());
    List<Leaf> made = sequence.finish();
    coding = coding.plus(recoding.codingOf(made));
    // Leaves that join the main tree without a merge may never be written again.
    Filters filters =
        hashes == null ? orders.ofMain().withRanges() : orders.ofRun().withoutPoints();
    leaves.addAll(StoredLeaf.writeAll(separator, made, filters, trees.pager.writer()));
    next = end;
  }

  private void note(Entries piece, int first) {
    for (int i = 0; i < piece.size(); i++) {
      hasTombstones |= piece.isTombstone(i);
      if (hashes != null) {
        hashes[first + i] = BloomFilter.hash(piece, i);
      }
    }
  }

  private @Nullable Page writeFilter(Filters filters) {
    byte[] bits =
        hashes == null
            ? BloomFilter.NONE
            : BloomFilter.of(hashes, filters.mostBytes(TreeSize.of(leaves).bytes()));
    return bits.length == 0
        ? null
        : new Page(epoch, trees.pager.writer().writeAll(List.of(new RunFilter(bits))).get(0));
  }

  boolean isWritten() {
    return root != null;
  }

  /** Whether its entries came from puts, and seldom replaced another. */
  boolean addsNewKeys() {
    return pending.slice.stage().holdsPuts() && overwrites.areRare();
  }

  /** What it has written so far. */
  List<Page> pages() {
    List<Page> pages = new ArrayList<>(branches);
    leaves.forEach(leaf -> pages.add(new Page(epoch, leaf.extent())));
    if (filter != null) {
      pages.add(filter);
    }
    return pages;
  }

  /**
   * Gives the run to the commits that have its slice, and to the live store. Needs its lock.
   *
   * @param hidden null if the live store has no use for it
   */
  void install(@Nullable KeyRanges hidden) {
    TreeSize size = TreeSize.of(leaves);
    long garbageBytes = overwrites.garbageBytes(size, trees.size().bytes() - trees.garbageBytes());
    TreeLayer run =
        new TreeLayer(
            Objects.requireNonNull(root), filter, size, garbageBytes, KeyRanges.NONE, coding);
    pending.written = new PendingRun.Written(run, trees.dictionaries());
    trees.counters.appendedEntries += size.entries();
    trees.counters.appendedByRestore += pending.slice.stage().holdsPuts() ? 0 : size.entries();
    if (hidden == null) {
      pages().forEach(trees.pager::retire);
    } else if (hidden.isEmpty() && appendToMain()) {
      trees.main.noteWritten(coding, 0);
      branches.forEach(trees.pager::retire);
    } else {
      trees.add(trees.all.size(), run.hiding(hidden));
    }
  }

  /** Keys that all follow the main tree's need no merge: their leaves become its own. */
  private boolean appendToMain() {
    return hashes == null
        && !hasTombstones
        && trees.mainIsFree()
        && trees.main.hidden().isEmpty()
        && trees.main.tree.appendLeaves(leaves, epoch);
  }
}
