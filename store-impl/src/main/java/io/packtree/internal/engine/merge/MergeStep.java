package io.packtree.internal.engine.merge;

import static io.packtree.internal.engine.bytes.MalformedException.require;

import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.btree.StoredLeaf;
import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.entry.EntrySource;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.leaf.Recoder;
import io.packtree.internal.engine.live.LiveTree;
import io.packtree.internal.engine.live.Step;
import io.packtree.internal.engine.live.Trees;
import io.packtree.internal.engine.policy.Effort;
import io.packtree.internal.engine.view.Version;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Takes the entries of some runs from a key on, for as long as a step may, and then hides those
 * keys in the runs. What becomes of the entries is up to the subclass.
 */
abstract sealed class MergeStep implements Step permits MainMergeStep, RunMergeStep {
  final Trees trees;
  final Effort effort;
  final byte[] from;
  final Recoding recoding;

  private final List<LiveTree> runs;
  private final Version sources;
  private final long rangeDeletions;

  /** Null once the runs have no more. */
  private @Nullable EntrySource changes;

  private byte[] lastTaken = {};
  private boolean hasTaken;

  MergeStep(Trees trees, List<LiveTree> runs, byte[] from, Recoding recoding, Orders orders) {
    this.trees = trees;
    this.effort = new Effort(orders.stepEffort());
    this.runs = List.copyOf(runs);
    this.sources = trees.versionOf(runs);
    this.from = from;
    this.recoding = recoding;
    this.rangeDeletions = trees.rangeDeletions();
  }

  /** Reads all that it needs, and only then writes leaves. */
  abstract void write(PageSource pinned, @Nullable Recoder recoder);

  abstract Stream<StoredLeaf> written();

  /**
   * Puts the leaves into their tree.
   *
   * @param takeFromRuns to be run once they are there
   */
  abstract void install(Runnable takeFromRuns);

  /** Tells where the next step begins; null at the end of the keys. */
  abstract void advanceTo(byte @Nullable [] key);

  @Override
  public final void prepare(PageSource pinned) {
    EntrySource entries = sources.entries(pinned, new KeyRange(from, null), true);
    changes = entries.next() ? entries : null;
    write(pinned, recoding.recoder(pinned, effort));
  }

  /** The key of the next entry to take, or null. */
  final byte @Nullable [] nextKey() {
    return changes == null ? null : changes.key();
  }

  /** Fills the list with the next entries of a range, at least one, while the step has effort. */
  final void take(Entries list, KeyRange range, @Nullable Recoder recoder) {
    list.clear();
    for (EntrySource source = changes; source != null; source = changes) {
      byte[] key = source.key();
      if (!list.isEmpty() && (range.endsBefore(key) || effort.isUsedUp())) {
        break;
      }
      int order = ByteArrays.compare(hasTaken ? lastTaken : from, key);
      require(hasTaken ? order < 0 : order <= 0, "a run is out of order");
      byte[] value = source.value();
      list.add(key, value, source.isCompressed());
      effort.spend(1, key.length + value.length);
      lastTaken = key;
      hasTaken = true;
      changes = source.next() ? source : null;
    }
    if (recoder != null) {
      recoder.recodeAll(list);
    }
  }

  @Override
  public final void install() {
    recoding.report();
    trees.counters.mergeSteps++;
    if (rangeDeletions != trees.rangeDeletions()) {
      written().forEach(leaf -> trees.pager.writer().free(leaf.extent()));
      return;
    }
    byte[] to = end();
    install(() -> takeFromRuns(new KeyRange(from, to)));
    advanceTo(to);
  }

  /** The least key that is left to the next step, or null. */
  byte @Nullable [] end() {
    byte[] next = nextKey();
    require(next == null || ByteArrays.compare(lastTaken, next) < 0, "a run is out of order");
    return next == null ? null : KeyRange.shortestBetween(lastTaken, next);
  }

  private void takeFromRuns(KeyRange range) {
    for (int i = 0; i < runs.size(); i++) {
      LiveTree run = runs.get(i);
      run.hide(range, purges(i, runs.size()));
      // The second call mostly finds nothing, which spares a step of its own.
      for (int calls = 0; calls < 2 && run.needsPurge() && run.tree.entries() > 0; calls++) {
        trees.purge(run);
      }
    }
  }

  /** Whether one of the runs is to give back the leaves that have been taken from it. */
  boolean purges(int run, int runs) {
    return true;
  }
}
