package io.packtree.internal.engine.aggregate;

import io.packtree.internal.engine.batch.Batch;
import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.filter.BloomFilter;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Adds up the entries of each key. They lie in several sections, so it keeps a map of sums. To
 * bound that map, it takes the keys a slice at a time.
 */
final class KeyTotals<S extends Number> implements Fold {
  private static final int LEAVES_A_SLICE = 16;
  private static final int LONGEST_CUT_BYTES = 1024;

  private final Subject subject;
  private final Pass pass;
  private final boolean isPerWindow;
  private final Supplier<Sum<S>> fresh;
  private final Map<Group<S>, Group<S>> groups = new HashMap<>();

  /** A key's rows mostly follow each other. */
  private @Nullable Group<S> last;

  KeyTotals(Subject subject, Filter filter, boolean isPerWindow, Supplier<Sum<S>> fresh) {
    this.subject = subject;
    this.pass = new Pass(subject, filter);
    this.isPerWindow = isPerWindow;
    this.fresh = fresh;
  }

  /** Hands over each key's total once, or once for each window. */
  void run(Operand operand, Aggregator.Sink<S> sink) {
    for (List<Section> alike : byKeyLength(pass.sections())) {
      for (KeyRange slice : slicesOf(alike)) {
        pass.run(alike, slice, operand, this);
        groups.keySet().forEach(group -> sink.accept(group.window, group.key, group.sum.value()));
        groups.clear();
        last = null;
      }
    }
  }

  private static Collection<List<Section>> byKeyLength(List<Section> sections) {
    return sections.stream().collect(Collectors.groupingBy(Section::filedLength)).values();
  }

  private List<KeyRange> slicesOf(List<Section> sections) {
    TreeSet<byte[]> cuts = new TreeSet<>(ByteArrays::compare);
    for (Section section : sections) {
      for (byte[] row : subject.snapshot().cuts(section.rowsOf(KeyRange.ALL), LEAVES_A_SLICE)) {
        cuts.add(
            Arrays.copyOfRange(
                row, subject.headerBytes(), Math.min(row.length, LONGEST_CUT_BYTES)));
      }
    }
    return KeyRange.ALL.cutAt(cuts);
  }

  @Override
  public void add(Batch batch, int index, long number) {
    Entries rows = batch.keys();
    int from = rows.keyAt(index) + subject.headerBytes();
    int to = rows.keyAt(index) + rows.keyLength(index) - subject.suffixBytes();
    long window = isPerWindow ? pass.starts().all()[index] : Aggregator.WHOLE_STORE;
    Group<S> group = last;
    if (group == null
        || group.window != window
        || !Arrays.equals(group.key, 0, group.key.length, rows.data(), from, to)) {
      Group<S> added = new Group<>(Arrays.copyOfRange(rows.data(), from, to), window, fresh.get());
      Group<S> known = groups.putIfAbsent(added, added);
      group = known != null ? known : added;
      last = group;
    }
    group.sum.add(batch, index, number);
  }

  /** Groups are equal whatever their sums. */
  private static final class Group<S extends Number> implements Comparable<Group<S>> {
    final byte[] key;
    final long window;
    final Sum<S> sum;

    Group(byte[] key, long window, Sum<S> sum) {
      this.key = key;
      this.window = window;
      this.sum = sum;
    }

    @Override
    public int compareTo(Group<S> other) {
      return window != other.window
          ? Long.compare(window, other.window)
          : ByteArrays.compare(key, other.key);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Group<?> group
          && window == group.window
          && Arrays.equals(key, group.key);
    }

    @Override
    public int hashCode() {
      return Long.hashCode(BloomFilter.hash(key) + window);
    }
  }
}
