package io.packtree.internal.engine.aggregate;

import io.packtree.internal.engine.batch.Batch;
import io.packtree.internal.engine.batch.BlockNumbers;
import java.util.Arrays;
import java.util.OptionalLong;

/** The greatest or the least N of the numbers seen so far, repeats included. */
final class Leaders implements Fold {
  private final int limit;

  /** All ones to look for the least numbers: the complement reverses the order, and never wraps. */
  private final long flip;

  /** A binary heap, with the first to be displaced on top. */
  private long[] heap = new long[1];

  private int size;

  Leaders(int limit, boolean greatest) {
    this.limit = limit;
    this.flip = greatest ? 0 : -1;
  }

  boolean isFull() {
    return size == limit;
  }

  /** The number in last place. */
  OptionalLong last() {
    return size == 0 ? OptionalLong.empty() : OptionalLong.of(heap[0] ^ flip);
  }

  @Override
  public void add(Batch batch, int index, long number) {
    offer(number);
  }

  @Override
  public void addSelected(Batch batch, BlockNumbers numbers) {
    if (isFull()) {
      if (heap[0] == Long.MAX_VALUE) {
        return;
      }
      // Most blocks have no contender, and their descriptors or one vector pass show it.
      long next = (heap[0] + 1) ^ flip;
      long best = Long.MAX_VALUE ^ flip;
      batch.keepBetween(numbers, Math.min(next, best), Math.max(next, best));
    }
    if (batch.selected() > 0) {
      Fold.super.addSelected(batch, numbers);
    }
  }

  void offer(long number) {
    long score = number ^ flip;
    if (!isFull()) {
      push(score);
    } else if (score > heap[0]) {
      replaceTop(score);
    }
  }

  private void push(long score) {
    if (size == heap.length) {
      heap = Arrays.copyOf(heap, (int) Math.min(limit, 2L * size));
    }
    int at = size++;
    for (; at > 0 && heap[(at - 1) / 2] > score; at = (at - 1) / 2) {
      heap[at] = heap[(at - 1) / 2];
    }
    heap[at] = score;
  }

  private void replaceTop(long score) {
    int at = 0;
    while (at < size / 2) {
      int child = 2 * at + 1;
      if (child + 1 < size && heap[child + 1] < heap[child]) {
        child++;
      }
      if (heap[child] >= score) {
        break;
      }
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = score;
  }
}
