package io.packtree.internal.engine.stage;

import io.packtree.internal.engine.batch.Batch;
import io.packtree.internal.engine.batch.BatchSource;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.leaf.Leaf;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The entries of a {@link SortedList} within a range, copied out a batch at a time. */
final class ListBatches implements BatchSource {
  private static final int MOST_BYTES = 64 << 10;

  private final Log log;
  private final int[] addresses;
  private final int end;
  private final Entries entries = new Entries();
  private int next;

  ListBatches(Log log, SortedList list, KeyRange range) {
    this.log = log;
    this.addresses = list.addresses;
    this.next = range.low() == null ? 0 : list.lowerBound(log, range.low());
    this.end = range.high() == null ? list.size() : list.lowerBound(log, range.high());
  }

  @Override
  public boolean next(Batch batch, Predicate<Leaf> taker) {
    entries.clear();
    log.copyTo(entries, addresses, next, Math.min(end, next + Batch.MAX_SIZE), MOST_BYTES);
    next += entries.size();
    batch.moveTo(entries);
    return !entries.isEmpty();
  }

  @Override
  public byte[] start() {
    return entries.key(0);
  }

  @Override
  public byte @Nullable [] end() {
    return next < end ? log.key(addresses[next]) : null;
  }
}
