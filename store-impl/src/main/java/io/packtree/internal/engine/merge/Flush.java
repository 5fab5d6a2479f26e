package io.packtree.internal.engine.merge;

import static io.packtree.internal.engine.entry.Entries.TOMBSTONE;

import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.btree.StoredLeaf;
import io.packtree.internal.engine.btree.TreeSize;
import io.packtree.internal.engine.btree.TreeWriter;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.dictionary.DictionaryUse;
import io.packtree.internal.engine.dictionary.KeyCodes;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.entry.KeyRanges;
import io.packtree.internal.engine.filter.BloomFilter;
import io.packtree.internal.engine.filter.Filters;
import io.packtree.internal.engine.filter.RunFilter;
import io.packtree.internal.engine.leaf.LeafRewriter;
import io.packtree.internal.engine.leaf.Recoder;
import io.packtree.internal.engine.live.Trees;
import io.packtree.internal.engine.policy.Effort;
import io.packtree.internal.engine.stage.Slice;
import io.packtree.internal.engine.training.Recoding;
import io.packtree.internal.engine.view.PendingRun;
import io.packtree.internal.engine.view.TreeLayer;
import io.packtree.internal.engine.view.Version;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes a frozen slice as a run, in steps. One thread at a time. */
final class Flush {
  private static final int GARBAGE_SAMPLES = 64;

  /** Sorted entries are compressed in pieces that fit the processor's cache. */
  private static final int PIECE_BYTES = 32 << 10;

  private static final int PIECE_ENTRIES = 128;

  private final PendingRun pending;
  private final Trees trees;
  private final Filters ofRun;
  private final Filters ofMain;
  private final long epoch;

  private Slice.@Nullable Sorted entries;
  private int next;
  private double garbageShare;
  private boolean hasTombstones;
  private DictionaryUse dictionaryUse = DictionaryUse.NO_LONG_VALUES;

  /** Null if the keys follow all others. Their leaves are then made to become the main tree's. */
  private long @Nullable [] hashes;

  private final List<StoredLeaf> leaves = new ArrayList<>();
  private final List<Page> branches = new ArrayList<>();
  private @Nullable Page filter;
  private @Nullable Page root;

  Flush(PendingRun pending, Trees trees, Filters ofRun, Filters ofMain) {
    this.ofRun = ofRun;
    this.ofMain = ofMain;
    this.pending = pending;
    this.trees = trees;
    this.epoch = pending.slice.stage().epoch();
  }

  /** Needs no lock. The first step sorts, and those that follow write. */
  void advance(
      Version older,
      PageSource pinned,
      @Nullable KeyCodes codes,
      Recoding recoding,
      long stepBytes) {
    Slice.Sorted sorted = entries;
    Effort effort = new Effort(stepBytes);
    if (sorted == null) {
      sorted = pending.slice.sorted();
      boolean followsAll = older.endsBefore(pinned, sorted.key(0));
      garbageShare = sampleGarbage(sorted, older, pinned);
      hashes = followsAll ? null : new long[sorted.size()];
      entries = sorted;
      effort.spend(sorted.size(), 0);
      if (effort.isUsedUp()) {
        return;
      }
    }
    writeLeaves(sorted, codes, recoding.recoder(pinned, effort), effort);
    dictionaryUse = dictionaryUse.plus(recoding.result()).with(codes);
    if (next == sorted.size()) {
      filter = writeFilter();
      root = TreeWriter.write(leaves, epoch, trees.format, trees.pager.writer(), branches::add);
    }
  }

  /** The bytes that these entries make obsolete, for each of their own. */
  private static double sampleGarbage(Slice.Sorted sorted, Version older, PageSource pinned) {
    SplittableRandom random = new SplittableRandom(sorted.size());
    double ownBytes = 1;
    double garbageBytes = 0;
    for (int i = Math.min(GARBAGE_SAMPLES, 1 + sorted.size() / 32); i > 0; i--) {
      int index = random.nextInt(sorted.size());
      byte[] key = sorted.key(index);
      byte[] value = sorted.value(index, pinned);
      byte[] old = older.get(pinned, key);
      ownBytes += key.length + value.length;
      garbageBytes += old == null || old == TOMBSTONE ? 0 : key.length + old.length;
      garbageBytes += value == TOMBSTONE ? key.length : 0;
    }
    return garbageBytes / ownBytes;
  }

  private void writeLeaves(
      Slice.Sorted sorted, @Nullable KeyCodes codes, Recoder recoder, Effort effort) {
    byte[] first = sorted.key(next);
    byte[] separator = next == 0 ? first : KeyRange.shortestBetween(sorted.key(next - 1), first);
    LeafRewriter.Sequence sequence =
        new LeafRewriter(trees.format.leaves(), true).sequence(codes, recoder);
    Entries piece = new Entries();
    // If a read fails, the step begins again at the same entry.
    int end = next;
    do {
      piece.clear();
      sorted.copyTo(piece, end, PIECE_ENTRIES, (int) Math.min(PIECE_BYTES, effort.bytesLeft()));
      for (int i = 0; i < piece.size(); i++) {
        hasTombstones |= piece.isTombstone(i);
        if (hashes != null) {
          hashes[end + i] = BloomFilter.hash(piece, i);
        }
      }
      sequence.add(piece);
      end += piece.size();
      effort.spend(piece.size(), piece.dataLength());
    } while (end < sorted.size() && !effort.isUsedUp());
    Filters filters = hashes == null ? ofMain : ofRun.withoutPoints();
    leaves.addAll(StoredLeaf.writeAll(separator, sequence.finish(), filters, trees.pager.writer()));
    next = end;
  }

  private @Nullable Page writeFilter() {
    byte[] bits =
        hashes == null
            ? BloomFilter.NONE
            : BloomFilter.of(hashes, ofRun.mostBytes(TreeSize.of(leaves).bytes()));
    return bits.length == 0
        ? null
        : new Page(epoch, trees.pager.writer().writeAll(List.of(new RunFilter(bits))).get(0));
  }

  boolean beginsWithLongSort(long stepBytes) {
    return entries == null && Effort.of(pending.slice.entries(), 0) > stepBytes;
  }

  boolean isWritten() {
    return root != null;
  }

  /** What it has written so far. */
  List<Page> pages() {
    return Stream.of(
            leaves.stream().map(this::pageOf), branches.stream(), Stream.ofNullable(filter))
        .flatMap(pages -> pages)
        .toList();
  }

  private Page pageOf(StoredLeaf leaf) {
    return new Page(epoch, leaf.extent());
  }

  /**
   * Gives the run to the commits that have its slice, and to the live store. Needs its lock.
   *
   * @param hidden null if the live store has no use for it
   */
  void install(@Nullable KeyRanges hidden) {
    TreeSize size = TreeSize.of(leaves);
    long garbageBytes =
        Math.min(trees.size().bytes() + size.bytes(), (long) (garbageShare * size.bytes()));
    TreeLayer run =
        new TreeLayer(
            Objects.requireNonNull(root),
            filter,
            size,
            garbageBytes,
            KeyRanges.NONE,
            dictionaryUse);
    pending.written = new PendingRun.Written(run, trees.dictionaries());
    trees.counters.appendedEntries += size.entries();
    trees.counters.appendedByRestore += pending.slice.stage().holdsPuts() ? 0 : size.entries();
    if (hidden == null) {
      pages().forEach(trees.pager::retire);
    } else if (hidden.isEmpty() && appendToMain()) {
      trees.main.addDictionaryUse(dictionaryUse);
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
