package io.packtree.internal.engine.aggregate;

import io.packtree.internal.engine.batch.Batch;
import io.packtree.internal.engine.batch.BlockNumbers;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** Hands each entry to the fold for its window's start. */
final class WindowFolds<F extends Fold> implements Fold {
  private static final int RECENT_BITS = 10;
  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  private final BlockNumbers starts;
  private final LongFunction<F> fresh;
  private final Map<Long, F> byStart = new HashMap<>();

  // The same few windows come with key after key, and these spare them the map.
  private final long[] recentStarts = new long[1 << RECENT_BITS];
  private final @Nullable Fold[] recentFolds = new Fold[1 << RECENT_BITS];

  WindowFolds(BlockNumbers starts, LongFunction<F> fresh) {
    this.starts = starts;
    this.fresh = fresh;
  }

  Map<Long, F> byStart() {
    return byStart;
  }

  @Override
  public void add(Batch batch, int index, long number) {
    of(starts.all()[index]).add(batch, index, number);
  }

  private Fold of(long startMs) {
    int slot = (int) ((startMs * GOLDEN_RATIO) >>> (Long.SIZE - RECENT_BITS));
    Fold fold = recentFolds[slot];
    if (fold == null || recentStarts[slot] != startMs) {
      fold = byStart.computeIfAbsent(startMs, fresh::apply);
      recentStarts[slot] = startMs;
      recentFolds[slot] = fold;
    }
    return fold;
  }

  @Override
  public void addSelected(Batch batch, BlockNumbers numbers) {
    long[] startsMs = starts.all();
    long[] all = numbers.all();
    long[] mask = batch.mask();
    for (int i = 0; i < batch.size(); i++) {
      if (mask[i] != 0) {
        of(startsMs[i]).add(batch, i, all[i]);
      }
    }
  }
}
