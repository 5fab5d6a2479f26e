package io.packtree.internal.engine.training;

import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.SidePage;
import io.packtree.internal.engine.dictionary.Coding;
import io.packtree.internal.engine.dictionary.Dictionaries;
import io.packtree.internal.engine.dictionary.Dictionary;
import io.packtree.internal.engine.dictionary.KeyCodes;
import io.packtree.internal.engine.dictionary.Sample;
import io.packtree.internal.engine.dictionary.Tally;
import io.packtree.internal.engine.live.Step;
import io.packtree.internal.engine.live.Trees;
import io.packtree.internal.engine.policy.Activity;
import io.packtree.internal.engine.policy.Finish;
import io.packtree.internal.engine.policy.Policy;
import io.packtree.internal.engine.policy.Training;
import io.packtree.internal.engine.view.Version;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Trains a store's dictionaries on samples of its trees, and drops those that no tree needs. New
 * leaves use the newest for keys and the newest for values. Guarded by the store's lock.
 */
public final class Trainer {
  /** A dictionary for values has this size, or that times a power of {@link Policy#GROWTH}. */
  private static final int SMALLEST_BYTES = 4 << 10;

  /** Larger ones gain little, and leave the processor's cache. */
  private static final int LARGEST_BYTES = 256 << 10;

  /** A dictionary takes at most this part of the store, and of the store's share of the cache. */
  private static final int PART = 32;

  /** The sample has this many bytes for each of the dictionary's. */
  private static final int SAMPLE_RATIO = 6;

  /** Records have drifted once they take this much more than expected. */
  private static final double DRIFT = 1.2;

  private final Trees trees;
  private final boolean compresses;
  private final Tries ofValues = new Tries();
  private final Tries ofKeys = new Tries();
  private Tally total = Tally.ZERO;
  private Tally recent = Tally.ZERO;
  private boolean hasDrifted;

  private static final class Tries {
    long bytesWrittenSince;
    int count;

    void add(boolean hasGrown) {
      bytesWrittenSince = 0;
      count = hasGrown ? 0 : count + 1;
    }
  }

  public Trainer(Trees trees, boolean compresses) {
    this.trees = trees;
    this.compresses = compresses;
  }

  /** The dictionary for new values; null if they are not being compressed. */
  public @Nullable Page forValues() {
    return compresses ? trees.dictionaries().newest() : null;
  }

  public void noteWritten(long bytes) {
    ofValues.bytesWrittenSince += bytes;
    ofKeys.bytesWrittenSince += bytes;
  }

  /** Takes the result of compressing plain values with a dictionary. */
  public void noteCompressed(Tally tally, int dictionary) {
    total = total.plus(tally);
    Dictionaries.ForValues expected = trees.dictionaries().values();
    recent = dictionary == expected.id() ? recent.plus(tally) : recent;
    if (recent.rawBytes() > (long) SAMPLE_RATIO * expected.allowedBytes()) {
      hasDrifted = recent.share() > DRIFT * expected.share();
      ofValues.count = hasDrifted ? ofValues.count : 0;
      recent = Tally.ZERO;
    }
  }

  /** Of the values that were tried on a dictionary since the open, or else of the plain ones. */
  public Tally total() {
    return total.rawBytes() > 0 ? total : new Tally(trees.plainBytes(), trees.plainBytes());
  }

  /** What makes the step that is due, or null. It must be the only step of merging under way. */
  public @Nullable Supplier<Step> due(Finish finish, Activity activity) {
    if (finish == Finish.PLAIN) {
      return null;
    }
    Dictionaries now = trees.dictionaries();
    int bytes = affordableBytes();
    // Training on a byte takes about as long as writing three.
    long pauseBytes = Math.max(3L * SAMPLE_RATIO * bytes, trees.liveBytes() / PART);
    Training values =
        new Training(
            compresses && (now.newest() != null || trees.plainBytes() > 0) ? bytes : 0,
            now.values().allowedBytes(),
            hasDrifted || now.newest() == null,
            ofValues.bytesWrittenSince,
            hasDrifted && activity == Activity.QUIET ? 0 : ofValues.count);
    if (Policy.trains(values, pauseBytes)) {
      return () -> new ValueTraining(bytes);
    }
    Training keys =
        new Training(
            finish == Finish.FULL && canAffordKeyCodes() ? trees.size().entries() : 0,
            now.keys().triedAtEntries(),
            true,
            ofKeys.bytesWrittenSince,
            ofKeys.count);
    // Nothing shows that keys have drifted, so they get a try when all may have been replaced.
    return Policy.trains(keys, PART * pauseBytes) ? KeyTraining::new : null;
  }

  /** Zero if the store cannot afford any dictionary for values. */
  private int affordableBytes() {
    long most = Math.min(trees.liveBytes(), trees.pager.shareBytes()) / PART;
    int bytes = LARGEST_BYTES;
    while (bytes > most) {
      bytes /= Policy.GROWTH;
    }
    return bytes < SMALLEST_BYTES ? 0 : bytes;
  }

  /** They take about the smallest size in the file, and eight times that in memory. */
  private boolean canAffordKeyCodes() {
    return Math.min(trees.liveBytes(), trees.pager.shareBytes() / 8) / PART >= SMALLEST_BYTES;
  }

  private final class ValueTraining implements Step {
    private final Dictionaries before = trees.dictionaries();
    private final int bytes;
    private final double leastShare = hasDrifted ? DRIFT * before.values().share() : 0;

    /** Records that have drifted are the newest. */
    private final Version sampled =
        trees.versionOf(hasDrifted && trees.hasRuns() ? trees.runs() : trees.all);

    private Sample.@Nullable Trained result;

    ValueTraining(int bytes) {
      this.bytes = bytes;
    }

    @Override
    public void prepare(PageSource pinned) {
      Dictionary present =
          before.newest() == null
              ? null
              : pinned.dictionary(before.values().id(), Dictionary.class);
      result =
          TreeSampler.sample(sampled, pinned, (long) SAMPLE_RATIO * bytes, leastShare)
              .train(before.lastId() + 1, bytes, present);
    }

    @Override
    public void install() {
      ofValues.add(bytes > before.values().allowedBytes());
      Page page = pageOf(result == null ? null : result.dictionary());
      trees.setDictionaries(
          trees.dictionaries().withForValues(page, bytes, result == null ? 1 : result.share()));
      if (result != null) {
        recent = Tally.ZERO;
        hasDrifted = false;
      }
    }
  }

  private final class KeyTraining implements Step {
    private final Version sampled = trees.versionOf(trees.all);
    private final long entries = trees.size().entries();
    private final @Nullable KeyCodes present = trees.keyCodes();
    private @Nullable KeyCodes result;

    @Override
    public void prepare(PageSource pinned) {
      result =
          new KeySample(TreeSampler.keys(sampled, pinned, entries), trees.format.leaves())
              .train(sampled.dictionaries().lastId() + 1, present, entries);
    }

    @Override
    public void install() {
      ofKeys.add(entries >= Policy.GROWTH * sampled.dictionaries().keys().triedAtEntries());
      trees.setDictionaries(trees.dictionaries().withForKeys(pageOf(result), entries));
    }
  }

  /** A commit that is older than the dictionary may still get a run that needs it. */
  private @Nullable Page pageOf(@Nullable SidePage trained) {
    if (trained == null) {
      return null;
    }
    trees.counters.dictionariesTrained++;
    trees.main.noteWritten(new Coding(Set.of(), 0, trees.size().bytes()), 0);
    return trees.pager.createForAllPins(trained);
  }

  public boolean hasOldDictionaries() {
    int current =
        (forValues() == null ? 0 : 1) + (trees.dictionaries().keys().id() == KeyCodes.NONE ? 0 : 1);
    return trees.dictionaries().pages().size() > current;
  }

  private boolean isCurrent(int id) {
    return id == trees.dictionaries().keys().id()
        || (compresses && id == trees.dictionaries().values().id());
  }

  /** No flush may be under way, since it may have used any of them. */
  public void dropUnused() {
    boolean hasUnused = false;
    for (Map.Entry<Integer, Page> each : trees.dictionaries().pages().entrySet()) {
      hasUnused |= !isUsed(each.getKey());
      if (each.getValue().peek() instanceof Dictionary cached) {
        if (!isCurrent(each.getKey())) {
          cached.dropTablesForCompressing();
        }
        trees.pager.changed(each.getValue());
      }
    }
    if (hasUnused) {
      trees.setDictionaries(
          trees.dictionaries().changing((id, page) -> isUsed(id) ? page : drop(page)));
    }
  }

  private boolean isUsed(int id) {
    boolean isUsed = isCurrent(id);
    for (int i = 0; i < trees.all.size() && !isUsed; i++) {
      isUsed = trees.all.get(i).coding().dictionaries().contains(id);
    }
    return isUsed;
  }

  private @Nullable Page drop(Page page) {
    trees.pager.retire(page);
    return null;
  }
}
