package io.packtree.internal.engine.training;

import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.dictionary.KeyCodes;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.live.Trees;
import io.packtree.internal.engine.policy.Step;
import io.packtree.internal.engine.view.Version;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a store trains a dictionary for keys: when it has grown fourfold, and when it has
 * taken enough writes for its keys to have changed. Every method needs the store's lock.
 */
final class KeyTrainer {
  private static final long LEAST_STORE_BYTES = 128 << 10;

  /** The tables of a dictionary take 20 to 70 KiB. */
  private static final long LEAST_SHARE_BYTES = 1 << 20;

  private static final int GROWTH_BETWEEN_TRIES = 4;
  private static final int WRITES_AN_ENTRY_BETWEEN_TRIES = 2;
  private static final int FEWEST_WRITES_BETWEEN_TRIES = 1 << 19;
  private static final int SAMPLED_KEYS = 8000;
  private static final int MOST_SAMPLED_LEAVES = 500;

  private final Trees trees;
  private long writesSinceTry;

  KeyTrainer(Trees trees) {
    this.trees = trees;
  }

  void noteWrite() {
    writesSinceTry++;
  }

  boolean hasWork() {
    long entries = trees.size().entries();
    boolean isDue =
        entries > GROWTH_BETWEEN_TRIES * trees.dictionaries().keys().triedAtEntries()
            || writesSinceTry
                > Math.max(FEWEST_WRITES_BETWEEN_TRIES, WRITES_AN_ENTRY_BETWEEN_TRIES * entries);
    return isDue
        && trees.liveBytes() >= LEAST_STORE_BYTES
        && trees.pager.shareBytes() >= LEAST_SHARE_BYTES;
  }

  @Nullable Step nextStep() {
    return hasWork() ? new Training() : null;
  }

  private final class Training implements Step {
    private final Version stored = trees.versionOf(trees.all);
    private final long entries = trees.size().entries();
    private final @Nullable KeyCodes present = trees.keyCodes();
    private @Nullable KeyCodes result;

    @Override
    public void prepare(PageSource pinned) {
      List<Entries> keys =
          TreeSampler.keys(
              stored, pinned, MOST_SAMPLED_LEAVES, (int) Math.min(SAMPLED_KEYS, entries / 2));
      result =
          new KeySample(keys, trees.format.leaves())
              .train(stored.dictionaries().lastId() + 1, present, entries);
    }

    @Override
    public void install() {
      writesSinceTry = 0;
      // A commit that is older than the dictionary may still get a run that was encoded with it.
      Page page = result == null ? null : trees.pager.createForAllPins(result);
      boolean isWorthSweeping = present == null || trees.isCheapToSweep();
      trees.setDictionaries(trees.dictionaries().withForKeys(page, entries, isWorthSweeping));
    }
  }
}
