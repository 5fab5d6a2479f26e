package io.packtree.internal.engine.merge;

import io.packtree.codecs.internal.values.Precedent;
import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.dictionary.Coding;
import io.packtree.internal.engine.dictionary.Compressor;
import io.packtree.internal.engine.dictionary.Dictionaries;
import io.packtree.internal.engine.dictionary.Dictionary;
import io.packtree.internal.engine.dictionary.KeyCodes;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.entry.Horizon;
import io.packtree.internal.engine.leaf.Leaf;
import io.packtree.internal.engine.leaf.LeafRewriter;
import io.packtree.internal.engine.leaf.LeafSurvey;
import io.packtree.internal.engine.leaf.Recoder;
import io.packtree.internal.engine.live.Trees;
import io.packtree.internal.engine.policy.Effort;
import io.packtree.internal.engine.policy.Finish;
import io.packtree.internal.engine.training.Trainer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Brings the entries that one step writes into the form that its {@link Orders} ask for. It is
 * planned under the store's lock, and used without.
 */
final class Recoding {
  private final LeafRewriter rewriter;
  private final Trainer trainer;
  private final Dictionaries dictionaries;
  private final @Nullable KeyCodes codes;
  private final boolean encodesKeys;

  /** Null if values stay as they are. */
  private final @Nullable Dictionary newest;

  private final boolean hasUntriedValues;
  private final boolean leavesWorkForASweep;
  private final Horizon horizon;

  /** Values leave the dictionaries up to this id if the newest suits them. */
  private final int lastIdToLeave;

  /** They leave those up to this id at any price. */
  private final int lastIdToGiveUp;

  private final Compressor compressor = new Compressor();
  private final Compressor mover = new Compressor();
  private final Entries trial = new Entries();
  private @Nullable Precedents precedents;

  /**
   * Plans a step.
   *
   * @param hasUntriedValues whether any of the entries may be plain for want of a try
   * @param sweeps whether the step also drops expired entries and old dictionaries
   */
  Recoding(Trees trees, Trainer trainer, Orders orders, boolean hasUntriedValues, boolean sweeps) {
    this.rewriter = new LeafRewriter(trees.format.leaves());
    this.trainer = trainer;
    this.dictionaries = trees.dictionaries();
    this.codes = trees.keyCodes();
    this.encodesKeys = orders.finish() == Finish.FULL;
    this.newest =
        orders.finish() == Finish.PLAIN || trainer.forValues() == null
            ? null
            : trees.pages.dictionary(dictionaries.values().id(), Dictionary.class);
    this.hasUntriedValues = hasUntriedValues;
    this.horizon = sweeps ? trees.sweeps.horizon() : Horizon.NONE;
    boolean compressesAnew = sweeps && orders.compressesAnew();
    this.lastIdToLeave = compressesAnew && newest != null ? newest.id() - 1 : 0;
    this.lastIdToGiveUp = sweeps ? dictionaries.lastIdToGiveUp() : 0;
    this.leavesWorkForASweep =
        (codes != null && !encodesKeys) || (trainer.hasOldDictionaries() && !compressesAnew);
  }

  LeafRewriter.Sequence newLeaves(boolean keepsTombstones) {
    return rewriter.sequence(codes, encodesKeys, keepsTombstones);
  }

  /** Lets new values copy codes from those that they replace. */
  void copyFrom(Precedents older) {
    precedents = older;
  }

  private boolean compresses() {
    return newest != null && (hasUntriedValues || lastIdToLeave > 0);
  }

  /** Null if all entries stay as they are. Decompressing counts as effort. */
  @Nullable Recoder recoder(PageSource pinned, Effort effort) {
    if (!compresses() && horizon.isNone() && lastIdToGiveUp == 0) {
      return null;
    }
    return (entries, index) -> recode(entries, index, pinned, effort);
  }

  private boolean recode(Entries entries, int index, PageSource pinned, Effort effort) {
    if (horizon.hides(entries, index, pinned)) {
      entries.setTombstone(index);
      return true;
    }
    if (entries.isCompressed(index)) {
      return Math.max(lastIdToLeave, lastIdToGiveUp) > 0 && move(entries, index, pinned, effort);
    }
    if (newest != null && compresses() && entries.hasLongValue(index)) {
      Precedent earlier = precedents == null ? null : precedents.of(entries, index, newest);
      compressor.compress(newest, entries, index, earlier);
    }
    return entries.isCompressed(index);
  }

  /** Moves a value to the newest dictionary, unless that is made for other records. */
  private boolean move(Entries entries, int index, PageSource pinned, Effort effort) {
    int at = entries.valueAt(index);
    int id = Dictionary.idOf(entries.data(), at, at + entries.valueLength(index));
    boolean must = id <= lastIdToGiveUp && (newest == null || id != newest.id());
    if (!must && id > lastIdToLeave) {
      return false;
    }
    byte[] raw = entries.value(index, pinned);
    effort.spend(0, raw.length);
    byte[] out = Compressor.roomFor(raw.length);
    int length =
        newest == null || !Entries.isLong(raw.length)
            ? raw.length
            : mover.compress(newest, raw, 0, raw.length, null, out);
    // The old dictionary may have learned this very record, and stays while one value needs it.
    boolean moves = must || length <= 2 * entries.valueLength(index);
    if (moves) {
      entries.setValue(index, length < raw.length ? out : raw, length, length < raw.length);
    }
    return moves;
  }

  /** Whether a sweep has to rewrite a leaf that no run changes. */
  boolean improves(Leaf leaf, @Nullable Recoder recoder) {
    int id = leaf.keyDictionary();
    if (id != KeyCodes.idOf(codes)
        && (encodesKeys ? leaf.mayGainByKeyCodes() : id != KeyCodes.NONE && id <= lastIdToGiveUp)) {
      return true;
    }
    if (newest != null && hasUntriedValues && new LeafSurvey().add(leaf).plainBytes() > 0) {
      return true;
    }
    for (int block = 0; block < leaf.blocks() && recoder != null; block++) {
      leaf.decodeValues(block, trial);
      if (recoder.recodeAll(trial)) {
        return true;
      }
    }
    return false;
  }

  /** That of leaves which it has made, or has found no way to improve. */
  Coding codingOf(List<Leaf> leaves) {
    LeafSurvey survey = new LeafSurvey();
    long bytes = 0;
    for (Leaf leaf : leaves) {
      survey.add(leaf);
      bytes += leaf.length();
    }
    return new Coding(
        survey.dictionaries(),
        hasUntriedValues && newest == null ? survey.plainBytes() : 0,
        leavesWorkForASweep ? bytes : 0);
  }

  /** Needs the store's lock. */
  void report() {
    trainer.noteCompressed(compressor.takeTally(), dictionaries.values().id());
  }
}
