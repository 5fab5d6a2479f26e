package io.packtree.internal.engine.stage;

import io.packtree.internal.engine.batch.BatchSource;
import io.packtree.internal.engine.entry.Decompressor;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.entry.EntrySource;
import io.packtree.internal.engine.entry.KeyRange;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Some consecutive writes to a stage, at least one. It never changes, and is read without the
 * store's lock while the stage is held. Its first reader sorts what no earlier slice had sorted.
 */
public final class Slice {
  private final Stage stage;
  private final Log log;
  private final int end;
  private final int entries;
  private final boolean isAscending;
  private volatile KeyOrder order;

  Slice(Stage stage, int start, int end, boolean isAscending) {
    this.isAscending = isAscending;
    this.stage = stage;
    this.log = stage.log;
    this.end = end;
    this.entries = end - start;
    KeyOrder known = stage.knownOrder;
    this.order = known.start == start ? known : KeyOrder.startingAt(start);
  }

  public Stage stage() {
    return stage;
  }

  public int end() {
    return end;
  }

  /** With those that a later one has replaced. */
  public int entries() {
    return entries;
  }

  private KeyOrder order() {
    KeyOrder sorted = order;
    if (sorted.end != end) {
      sorted = sorted.extendedTo(end, log, isAscending);
      order = sorted;
      if (sorted.end > stage.knownOrder.end) {
        stage.knownOrder = sorted;
      }
    }
    return sorted;
  }

  /** The newest value, which may be a tombstone, or null. */
  public byte @Nullable [] get(byte[] key) {
    SortedList[] lists = order().lists;
    for (int i = lists.length - 1; i >= 0; i--) {
      int[] addresses = lists[i].addresses;
      int found = lists[i].lowerBound(log, key);
      if (found < addresses.length && log.compare(addresses[found], key) == 0) {
        return log.value(addresses[found]);
      }
    }
    return null;
  }

  /** Sources that hold the range's entries between them, oldest first. */
  public void addSources(List<EntrySource> sources, KeyRange range, boolean forward) {
    for (SortedList list : order().lists) {
      sources.add(new ListCursor(list, range, forward));
    }
  }

  /** The same, a batch at a time. */
  public void addBatches(List<BatchSource> sources, KeyRange range) {
    for (SortedList list : order().lists) {
      sources.add(new ListBatches(log, list, range));
    }
  }

  public Sorted sorted() {
    return new Sorted(order.asOneList(end, log, isAscending));
  }

  /** The newest entry of each key, in key order. */
  public final class Sorted {
    private final int[] addresses;

    private Sorted(int[] addresses) {
      this.addresses = addresses;
    }

    public int size() {
      return addresses.length;
    }

    public byte[] key(int index) {
      return log.key(addresses[index]);
    }

    public byte[] value(int index) {
      return log.value(addresses[index]);
    }

    /** Adds at least one entry to the list, and stops once it has so many bytes or entries. */
    public void copyTo(Entries list, int from, int mostEntries, int mostBytes) {
      log.copyTo(list, addresses, from, Math.min(size(), from + mostEntries), mostBytes);
    }
  }

  private final class ListCursor implements EntrySource {
    private final int[] list;
    private final KeyRange range;
    private final int step;
    private int position;
    private byte[] key = {};

    ListCursor(SortedList sorted, KeyRange range, boolean forward) {
      this.list = sorted.addresses;
      this.range = range;
      this.step = forward ? 1 : -1;
      byte[] start = forward ? range.low() : range.high();
      int bound = start != null ? sorted.lowerBound(log, start) : forward ? 0 : list.length;
      position = forward ? bound - 1 : bound;
    }

    @Override
    public boolean next() {
      position += step;
      if (position < 0 || position >= list.length) {
        return false;
      }
      key = log.key(list[position]);
      return !(step > 0 ? range.endsBefore(key) : range.startsAfter(key));
    }

    @Override
    public byte[] key() {
      return key;
    }

    @Override
    public byte[] value() {
      return log.value(list[position]);
    }

    @Override
    public boolean isCompressed() {
      return false;
    }

    @Override
    public byte[] value(Decompressor decompressor) {
      return value();
    }
  }
}
