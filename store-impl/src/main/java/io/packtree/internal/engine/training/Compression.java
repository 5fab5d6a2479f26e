package io.packtree.internal.engine.training;

import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.SidePage;
import io.packtree.internal.engine.dictionary.Compressor;
import io.packtree.internal.engine.dictionary.Dictionaries;
import io.packtree.internal.engine.dictionary.Dictionary;
import io.packtree.internal.engine.dictionary.Tally;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.live.Stages;
import io.packtree.internal.engine.live.Trees;
import io.packtree.internal.engine.policy.Activity;
import io.packtree.internal.engine.policy.Step;
import io.packtree.internal.engine.stage.Stage;
import org.jspecify.annotations.Nullable;

/**
 * The life of a store's dictionaries. New keys and values use the newest, two trainers add more, a
 * {@link Sweep} brings stored entries up to date, and those that no tree needs are dropped. Every
 * method needs the store's lock.
 */
public final class Compression {
  /** After so many writes for each entry, an old dictionary has probably lost its last value. */
  private static final int WRITES_TO_TURN_OVER = 8;

  private final Trees trees;
  private final Stages stages;
  private final boolean isOn;
  private final ValueTrainer valueTrainer;
  private final KeyTrainer keyTrainer;
  private final Compressor compressor = new Compressor();
  private Tally total = Tally.ZERO;
  private long writesSinceSweep;

  public Compression(Trees trees, Stages stages, boolean isOn) {
    this.trees = trees;
    this.stages = stages;
    this.isOn = isOn;
    this.valueTrainer = new ValueTrainer(trees, stages, isOn);
    this.keyTrainer = new KeyTrainer(trees);
  }

  /** Writes to the main tree. */
  public void edit(byte[] key, byte[] value) {
    if (!Entries.isLong(value.length)) {
      trees.main.tree.put(key, value, false);
      return;
    }
    Dictionary newest = newest();
    byte[] compressed = compressor.compress(newest, value, 0, value.length);
    trees.main.noteValue(newest == null ? 0 : newest.id(), compressed != null);
    trees.main.tree.put(key, compressed == null ? value : compressed, compressed != null);
  }

  /**
   * Writes a long value to the stage, and spares the flush some work. Returns whether the key is
   * new there.
   */
  public boolean stageCompressed(byte[] key, byte[] value, boolean restored) {
    Dictionary newest = newest();
    byte[] compressed =
        newest == null ? null : compressor.compressEarly(newest, value, 0, value.length);
    if (newest == null || compressed == null) {
      return stages.put(key, value, Stage.NOT_COMPRESSED, restored);
    }
    return stages.put(key, compressed, newest.id(), restored);
  }

  public boolean wouldCompress(byte[] value) {
    return Entries.isLong(value.length) && isCompressing();
  }

  private boolean isCompressing() {
    return isOn && trees.newestDictionary() != null;
  }

  /** Ready to compress; null if nothing is being compressed. */
  private @Nullable Dictionary newest() {
    Page page = isOn ? trees.newestDictionary() : null;
    if (page == null) {
      return null;
    }
    Dictionary newest =
        page.touch() instanceof Dictionary cached
            ? cached
            : trees.pages.dictionary(trees.dictionaries().values().id(), Dictionary.class);
    if (newest.prepareToCompress()) {
      trees.pager.changed(page);
    }
    return newest;
  }

  /** For values that were tried on this dictionary. */
  public Recoding recoding(int triedOn) {
    return new Recoding(trees.dictionaries(), newest(), triedOn);
  }

  /** Counts what a step of a flush has compressed. */
  public void noteFlushed(Recoding recoding) {
    note(recoding.takeTally(), recoding.dictionaryId());
  }

  private void note(Tally tally, int dictionaryId) {
    total = total.plus(tally);
    if (dictionaryId == trees.dictionaries().values().id()) {
      valueTrainer.note(tally);
    }
  }

  /** Of the long values that have reached a tree since the store was opened. */
  public Tally total() {
    return total;
  }

  public void noteWrite(byte[] value) {
    writesSinceSweep++;
    keyTrainer.noteWrite();
    if (Entries.isLong(value.length)) {
      valueTrainer.noteWrite(value);
    }
  }

  public void review(Activity activity) {
    note(compressor.takeTally(), trees.dictionaries().values().id());
    valueTrainer.review(activity == Activity.BUSY);
  }

  public boolean needsTraining() {
    return valueTrainer.hasWork() || keyTrainer.hasWork();
  }

  /** It must be the only step of merging that is under way. */
  public @Nullable Step nextTraining() {
    return valueTrainer.hasWork() ? valueTrainer.nextStep() : keyTrainer.nextStep();
  }

  /**
   * Whether there are keys to encode, values to compress, or dictionaries that no entry may need
   * any more.
   */
  public boolean wantsSweep(Activity activity) {
    Dictionaries dictionaries = trees.dictionaries();
    if (dictionaries.pages().isEmpty()) {
      return false;
    }
    if (activity != Activity.BUSY && dictionaries.keys().needsSweep()) {
      return true;
    }
    if (isCompressing()
        && (trees.triedOn() < dictionaries.values().sweptId() || hasValuesToMove())) {
      return true;
    }
    boolean isCheap = activity == Activity.QUIET && trees.isCheapToSweep();
    return !dictionaries.pages().keySet().stream().allMatch(this::isCurrent)
        && writesSinceSweep > (isCheap ? 0 : WRITES_TO_TURN_OVER * trees.size().entries());
  }

  private boolean hasValuesToMove() {
    int last = trees.dictionaries().lastIdToGiveUp();
    return last > 0
        && trees.dictionaries().pages().headMap(last, true).keySet().stream()
            .anyMatch(id -> !isCurrent(id) && isUsed(id));
  }

  public void noteSweep() {
    writesSinceSweep = 0;
  }

  /** No flush may be under way, since it may have used any of them. */
  public void dropUnused() {
    trees
        .dictionaries()
        .pages()
        .forEach(
            (id, page) -> {
              if (!isCurrent(id) && page.peek() instanceof Dictionary cached) {
                cached.dropTablesForCompressing();
                trees.pager.changed(page);
              }
            });
    if (!trees.dictionaries().pages().keySet().stream().allMatch(this::isUsed)) {
      trees.setDictionaries(
          trees.dictionaries().changing((id, page) -> isUsed(id) ? page : drop(page)));
    }
  }

  private boolean isCurrent(int id) {
    return id == trees.dictionaries().keys().id()
        || (isOn && id == trees.dictionaries().values().id());
  }

  private boolean isUsed(int id) {
    return isCurrent(id)
        || id >= stages.oldestDictionary()
        || trees.all.stream().anyMatch(tree -> tree.dictionaryUse().dictionaries().contains(id));
  }

  private @Nullable Page drop(Page page) {
    trees.pager.retire(page);
    return null;
  }

  /** Has the dictionaries that lie beyond a file address written anew. */
  public void relocate(long address) {
    trees.setDictionaries(
        trees
            .dictionaries()
            .changing((id, page) -> page.liesBeyond(address) ? renew(id, page) : page));
  }

  private Page renew(int id, Page page) {
    Page renewed = trees.pager.createForAllPins(trees.pages.dictionary(id, SidePage.class));
    trees.pager.retire(page);
    return renewed;
  }
}
