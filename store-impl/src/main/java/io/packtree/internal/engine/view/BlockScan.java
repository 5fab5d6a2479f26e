package io.packtree.internal.engine.view;

import io.packtree.internal.engine.batch.Batch;
import io.packtree.internal.engine.batch.BatchSource;
import io.packtree.internal.engine.batch.BlockVisitor;
import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.leaf.Leaf;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a range of all layers, which shows their blocks as they are stored, with replaced
 * entries and tombstones deselected.
 *
 * <p>Each layer has one batch open, and the one that ends first is shown and moved on. Two batches
 * with the same key are therefore open together at some time, and {@link OpenKeys} finds them
 * without putting the entries in order.
 */
final class BlockScan {

  private final BlockVisitor visitor;
  private final Runnable checkOpen;
  private final List<Head> open = new ArrayList<>();
  private final OpenKeys keys;

  /** A source, and the batch at which it stands. */
  private static final class Head {
    final BatchSource source;
    final int age;
    final Batch batch;
    byte @Nullable [] end;

    Head(BatchSource source, int age, Batch batch) {
      this.source = source;
      this.age = age;
      this.batch = batch;
    }

    boolean endsBefore(Head other) {
      return end != null && (other.end == null || ByteArrays.compare(end, other.end) < 0);
    }
  }

  private BlockScan(
      List<BatchSource> sources, PageSource pages, BlockVisitor visitor, Runnable checkOpen) {
    this.visitor = visitor;
    this.checkOpen = checkOpen;
    for (BatchSource source : sources) {
      open.add(new Head(source, open.size(), new Batch(pages)));
    }
    keys = new OpenKeys(open.stream().map(head -> head.batch).toList());
  }

  static void run(
      List<Layer> layers,
      PageSource pages,
      KeyRange range,
      BlockVisitor visitor,
      Runnable checkOpen) {
    for (KeyRange part : partsHiddenAlike(layers, range)) {
      List<BatchSource> sources = new ArrayList<>();
      for (Layer layer : layers) {
        if (!layer.hidden().gapsIn(part).isEmpty()) {
          layer.addBatches(sources, pages, part);
        }
      }
      new BlockScan(sources, pages, visitor, checkOpen).run();
    }
  }

  /** Each layer hides all of a part, or none of it. */
  private static List<KeyRange> partsHiddenAlike(List<Layer> layers, KeyRange range) {
    TreeSet<byte[]> cuts = new TreeSet<>(ByteArrays::compare);
    for (Layer layer : layers) {
      for (KeyRange hidden : layer.hidden().list()) {
        hidden.addEndsTo(cuts);
      }
    }
    return range.cutAt(cuts);
  }

  private void run() {
    open.removeIf(head -> !advance(head));
    if (open.size() > 1) {
      open.forEach(head -> keys.add(head.age));
    }
    while (open.size() > 1) {
      Head first = open.get(0);
      for (int i = 1; i < open.size(); i++) {
        first = open.get(i).endsBefore(first) ? open.get(i) : first;
      }
      show(first);
      keys.remove(first.age);
      if (!advance(first)) {
        open.remove(first);
      } else if (!isAlone(first)) {
        keys.add(first.age);
      }
    }
    open.forEach(this::showRest);
  }

  private boolean advance(Head head) {
    boolean hasMore = head.source.next(head.batch, leaf -> false);
    head.end = hasMore ? head.source.end() : null;
    if (!hasMore) {
      // The table keeps the batch, which must not keep a large leaf.
      head.batch.moveTo(new Entries());
    }
    return hasMore;
  }

  /** Whether no other layer can have any of its keys, as with most blocks under a small stage. */
  private boolean isAlone(Head head) {
    for (int i = 0; i < open.size(); i++) {
      if (open.get(i).endsBefore(head)) {
        return false;
      }
    }
    byte[] start = head.source.start();
    for (int i = 0; i < open.size(); i++) {
      Batch other = open.get(i).batch;
      if (open.get(i).age != head.age
          && other.countBelow(start)
              < (head.end == null ? other.size() : other.countBelow(head.end))) {
        return false;
      }
    }
    return true;
  }

  private void showRest(Head head) {
    Predicate<Leaf> taker = leaf -> checked(!leaf.hasTombstones() && visitor.takeWhole(leaf));
    do {
      show(head);
    } while (head.source.next(head.batch, taker));
  }

  private void show(Head head) {
    Batch batch = head.batch;
    if (batch.selected() > 0) {
      head.source.loadValues(batch);
      batch.deselectTombstones();
    }
    if (batch.selected() > 0) {
      visitor.visit(batch);
    }
    checkOpen.run();
  }

  /** The check comes last, so that nothing counts that was read once the pages were taken away. */
  private boolean checked(boolean result) {
    checkOpen.run();
    return result;
  }
}
