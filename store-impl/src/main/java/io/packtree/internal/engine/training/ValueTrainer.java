package io.packtree.internal.engine.training;

import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.dictionary.Dictionaries;
import io.packtree.internal.engine.dictionary.Dictionary;
import io.packtree.internal.engine.dictionary.Sample;
import io.packtree.internal.engine.dictionary.Tally;
import io.packtree.internal.engine.live.Stages;
import io.packtree.internal.engine.live.Trees;
import io.packtree.internal.engine.policy.Step;
import io.packtree.internal.engine.view.Version;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a store trains a dictionary for values, how large, and on which values. It does so
 * when the store has grown enough to pay for a larger one, and when new values compress worse than
 * they should. Every method needs the store's lock.
 */
final class ValueTrainer {

  // A dictionary has one of a few sizes, so that a growing store trains only a few times.
  private static final int SMALLEST_BYTES = 4 << 10;
  private static final int LARGEST_BYTES = 256 << 10;
  private static final int SIZE_STEP = 4;

  // For each byte of the dictionary.
  private static final int RAW_BYTES_TO_PAY = 32;
  private static final int BUDGET_BYTES_TO_PAY = 32;
  private static final int SAMPLE_BYTES = 6;
  private static final int WRITTEN_BYTES_BETWEEN_TRIES = 16;

  /** Records have drifted once they take this much more than expected. */
  private static final double DRIFT = 1.2;

  /** While they go on drifting, or do not compress at all, the time between tries doubles. */
  private static final int MOST_DOUBLINGS = 8;

  private final Trees trees;
  private final Stages stages;
  private final boolean isOn;

  private long writtenSinceTry;
  private int doublings;
  private Tally recent = Tally.ZERO;
  private boolean hasDrifted;
  private double driftedShare;

  /** What drift has cost since the newest dictionary was made. */
  private long wastedBytes;

  /** Values on their way in, while a training is due. */
  private @Nullable Sample sample;

  private boolean samplesTrees;

  ValueTrainer(Trees trees, Stages stages, boolean isOn) {
    this.trees = trees;
    this.stages = stages;
    this.isOn = isOn;
  }

  void noteWrite(byte[] value) {
    writtenSinceTry += value.length;
    if (sample != null && !hasWork()) {
      long bytesBefore = sample.heapBytes();
      sample.add(value);
      trees.pager.charge(sample.heapBytes() - bytesBefore);
    }
  }

  /** Takes the result of compressing new values with the newest dictionary. */
  void note(Tally tally) {
    Dictionaries dictionaries = trees.dictionaries();
    recent = recent.plus(tally);
    if (dictionaries.newest() != null
        && recent.rawBytes() > (long) SAMPLE_BYTES * dictionaries.values().allowedBytes()) {
      hasDrifted = recent.share() > DRIFT * dictionaries.values().share();
      driftedShare = recent.share();
      doublings = hasDrifted ? doublings : 0;
      wastedBytes +=
          hasDrifted
              ? (long) (recent.storedBytes() - dictionaries.values().share() * recent.rawBytes())
              : 0;
      recent = Tally.ZERO;
    }
  }

  void review(boolean isBusy) {
    if (!isOn || hasWork() || (writtenSinceTry == 0 && !trees.hasLongValues())) {
      return;
    }
    long rawBytesInTrees = rawBytesInTrees();
    int bytes =
        affordableBytes(rawBytesInTrees + (stages.willSoonBeFlushed() ? stages.usedBytes() : 0));
    boolean hasGrown = bytes > trees.dictionaries().values().allowedBytes();
    if (bytes > 0 && (hasGrown || isDueForRetry(bytes, isBusy))) {
      // The trees give a fairer sample, unless most records are not there, or new ones differ.
      samplesTrees = isBusy ? hasGrown && rawBytesInTrees > stages.usedBytes() : stages.isEmpty();
      if (sample == null || samplesTrees) {
        dropSample();
        sample = new Sample((long) SAMPLE_BYTES * bytes);
      }
    } else {
      dropSample();
    }
  }

  /** It errs on the low side. */
  private long rawBytesInTrees() {
    double share = hasDrifted ? driftedShare : trees.dictionaries().values().share();
    return (long) (trees.liveBytes() / (trees.triedOn() > 0 ? share : 1));
  }

  /** Zero if the store cannot afford any. */
  private int affordableBytes(long rawBytes) {
    long most =
        Math.min(rawBytes / RAW_BYTES_TO_PAY, trees.pager.shareBytes() / BUDGET_BYTES_TO_PAY);
    int bytes = LARGEST_BYTES;
    while (bytes > most) {
      bytes /= SIZE_STEP;
    }
    return bytes < SMALLEST_BYTES ? 0 : bytes;
  }

  private boolean isDueForRetry(int bytes, boolean isBusy) {
    long interval = Math.max((long) WRITTEN_BYTES_BETWEEN_TRIES * bytes, trees.liveBytes() / 32);
    return (hasDrifted || trees.dictionaries().newest() == null)
        && writtenSinceTry >= interval << (isBusy || !hasDrifted ? doublings : 0);
  }

  private void dropSample() {
    trees.pager.charge(sample == null ? 0 : -sample.heapBytes());
    sample = null;
  }

  boolean hasWork() {
    return sample != null && (samplesTrees || sample.isFull());
  }

  /** It must be the only step of merging that is under way. */
  @Nullable Step nextStep() {
    return sample != null && hasWork() ? new Training(sample) : null;
  }

  private final class Training implements Step {
    private final Version stored = trees.versionOf(trees.all);
    private final Dictionaries dictionaries = trees.dictionaries();
    private final @Nullable Sample ofWrites;
    private final int bytes;
    private final double leastShare = hasDrifted ? DRIFT * dictionaries.values().share() : 0;
    private Sample.@Nullable Trained result;

    Training(Sample due) {
      ofWrites = samplesTrees ? null : due;
      bytes = (int) (due.wantedBytes() / SAMPLE_BYTES);
    }

    @Override
    public void prepare(PageSource pinned) {
      Sample values =
          ofWrites != null
              ? ofWrites
              : TreeSampler.sample(stored, pinned, (long) SAMPLE_BYTES * bytes, leastShare);
      int present = dictionaries.values().id();
      result =
          values.train(
              dictionaries.lastId() + 1,
              bytes,
              dictionaries.newest() == null ? null : pinned.dictionary(present, Dictionary.class));
    }

    @Override
    public void install() {
      boolean hasGrown = bytes > trees.dictionaries().values().allowedBytes();
      doublings = hasGrown ? doublings : Math.min(MOST_DOUBLINGS, doublings + 1);

      writtenSinceTry = 0;
      samplesTrees = false;
      dropSample();
      if (result == null) {
        trees.setDictionaries(trees.dictionaries().afterFailedTraining(bytes));
      } else {
        adopt(result, bytes);
      }
    }
  }

  private void adopt(Sample.Trained trained, int bytes) {
    Page previous = trees.dictionaries().newest();

    boolean isWorthSweeping =
        previous == null || trees.isCheapToSweep() || trees.liveBytes() <= 4 * wastedBytes;
    // A commit that is older than the dictionary may still get a run that was compressed with it.
    Page page = trees.pager.createForAllPins(trained.dictionary());
    trees.setDictionaries(
        trees.dictionaries().withForValues(page, bytes, trained.share(), isWorthSweeping));
    recent = Tally.ZERO;
    hasDrifted = false;
    wastedBytes = 0;
  }
}
