package io.packtree.internal.tree;

import io.packtree.internal.leaf.Octets;
import io.packtree.internal.storage.Root;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Several trees as one. Where they share a key, the newest tree's entry counts. */
final class MergingCursor implements EntrySource {
  private static final class Lane {
    final TreeCursor cursor;
    final int age;
    byte[] key = new byte[0];
    long head;

    Lane(TreeCursor cursor, int age) {
      this.cursor = cursor;
      this.age = age;
    }

    boolean advance() {
      if (!cursor.next()) {
        return false;
      }
      key = cursor.key();
      head = Octets.head(key, 0, key.length);
      return true;
    }
  }

  /** A binary heap, with the current entry's lane on top. */
  private final Lane[] heap;

  private final int direction;
  private int size;
  private boolean started;
  private byte[] current = new byte[0];

  private MergingCursor(
      PageSource pages, List<Root> roots, byte @Nullable [] start, boolean forward) {
    direction = forward ? 1 : -1;
    heap = new Lane[roots.size()];
    for (int i = 0; i < roots.size(); i++) {
      Lane lane =
          new Lane(new TreeCursor(pages, roots.get(i).page(), start, forward), roots.size() - i);
      if (lane.advance()) {
        heap[size++] = lane;
      }
    }
    for (int i = size / 2 - 1; i >= 0; i--) {
      siftDown(i);
    }
  }

  /** The roots come oldest first. */
  static EntrySource over(
      PageSource pages, List<Root> roots, byte @Nullable [] start, boolean forward) {
    return roots.size() == 1
        ? new TreeCursor(pages, roots.get(0).page(), start, forward)
        : new MergingCursor(pages, roots, start, forward);
  }

  @Override
  public boolean next() {
    if (started) {
      long head = heap[0].head;
      do {
        if (!heap[0].advance()) {
          heap[0] = heap[--size];
        }
        siftDown(0);
      } while (size > 0 && heap[0].head == head && Octets.compare(heap[0].key, current) == 0);
    }
    started = true;
    current = size > 0 ? heap[0].key : current;
    return size > 0;
  }

  private void siftDown(int at) {
    Lane lane = heap[at];
    for (int child = 2 * at + 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && precedes(heap[child + 1], heap[child])) {
        child++;
      }
      if (!precedes(heap[child], lane)) {
        break;
      }
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = lane;
  }

  private boolean precedes(Lane a, Lane b) {
    int order = a.head != b.head ? Long.compare(a.head, b.head) : Octets.compare(a.key, b.key);
    return order != 0 ? order * direction < 0 : a.age < b.age;
  }

  /** A copy, since the caller may change it while we still compare with it. */
  @Override
  public byte[] key() {
    return current.clone();
  }

  @Override
  public byte[] value() {
    return heap[0].cursor.value();
  }
}
