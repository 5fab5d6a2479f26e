package io.packtree.internal.engine.aggregate;

import io.packtree.internal.engine.batch.Batch;
import io.packtree.internal.engine.batch.BlockNumbers;
import io.packtree.internal.engine.batch.BlockVisitor;
import io.packtree.internal.engine.batch.KeyNumbers;
import io.packtree.internal.engine.batch.UnsuitableQueryException;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.leaf.Leaf;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Shows a {@link Fold} the entries that pass a filter. */
final class Pass {
  private static final BlockNumbers NO_NUMBERS =
      new BlockNumbers() {
        private final long[] zeros = new long[Batch.MAX_SIZE];

        @Override
        public void read(Batch batch) {}

        @Override
        public long[] all() {
          return zeros;
        }
      };

  private final Subject subject;
  private final Filter filter;
  private final Filter.Times times;
  private final Filter.Check[] keyChecks;
  private final Filter.Check[] valueChecks;
  private final BlockNumbers keys;
  private final BlockNumbers values;
  private final BlockNumbers starts;
  private final BlockNumbers sessionEnds;

  Pass(Subject subject, Filter filter) {
    Timeline timeline = subject.timeline();
    if (timeline == null && filter.times() != null) {
      throw new UnsuitableQueryException(
          "A key-value store has no windows. Leave timeBetween and perWindow out of the query.");
    }
    this.subject = subject;
    this.filter = filter;
    this.times = Objects.requireNonNullElse(filter.times(), Filter.Times.ANY);
    this.keyChecks = filter.keyChecks().toArray(Filter.Check[]::new);
    this.valueChecks = filter.valueChecks().toArray(Filter.Check[]::new);
    this.keys = filter.key() == null ? NO_NUMBERS : filter.key().reader(subject);
    this.values = filter.value() == null ? NO_NUMBERS : filter.value().reader(subject);
    BlockNumbers first =
        timeline == null
            ? NO_NUMBERS
            : new KeyNumbers(Long.BYTES, timeline.suffixBytes() - Long.BYTES);
    boolean hasSessions = timeline != null && timeline.hasSessions();
    this.starts = hasSessions ? new KeyNumbers(Long.BYTES, 0) : first;
    this.sessionEnds = hasSessions ? first : NO_NUMBERS;
  }

  /** The start of each window or session in the batch that is being shown. */
  BlockNumbers starts() {
    return starts;
  }

  /** Keys of another width may all lie outside the ranges, and must not pass for an empty store. */
  List<Section> sections() {
    List<Section> sections = Section.within(rows(), subject);
    Operand key = filter.key();
    if (key != null) {
      sections.forEach(section -> key.numberOf(section.firstKey()));
    }
    return sections;
  }

  private KeyRange rows() {
    Timeline timeline = subject.timeline();
    return timeline == null
        ? KeyRange.ALL
        : timeline.rowsBetween(
            fromMs(timeline), timeline.hasSessions() ? Long.MAX_VALUE : Math.max(0, times.toMs()));
  }

  private long fromMs(Timeline timeline) {
    return Math.max(timeline.earliestMs(), times.fromMs());
  }

  /** The fold is given the operand's numbers, which the filter must read. */
  void run(@Nullable Operand operand, Fold fold) {
    if (filter.isForAnyKey()) {
      subject.snapshot().scan(rows(), visitor(operand, fold));
    } else {
      run(sections(), KeyRange.ALL, operand, fold);
    }
  }

  /** The same for some of the keys in some of the sections. */
  void run(List<Section> sections, KeyRange slice, @Nullable Operand operand, Fold fold) {
    BlockVisitor visitor = visitor(operand, fold);
    for (KeyRange range : filter.restrictedTo(List.of(slice)).ranges()) {
      sections.forEach(section -> subject.snapshot().scan(section.rowsOf(range), visitor));
    }
  }

  private BlockVisitor visitor(@Nullable Operand operand, Fold fold) {
    BlockNumbers numbers = operand == null ? NO_NUMBERS : operand.isKey() ? keys : values;
    Timeline timeline = subject.timeline();
    return new BlockVisitor() {
      @Override
      public void visit(Batch batch) {
        if ((timeline == null || narrowByTime(batch, timeline))
            && narrow(batch, keys, keyChecks)
            && narrow(batch, values, valueChecks)) {
          fold.addSelected(batch, numbers);
        }
      }

      @Override
      public boolean takeWhole(Leaf leaf) {
        return timeline == null && filter.passesAllOf(leaf) && fold.takeWhole(leaf, numbers);
      }
    };
  }

  private boolean narrowByTime(Batch batch, Timeline timeline) {
    return timeline.hasSessions()
        ? narrow(batch, sessionEnds, fromMs(timeline), Long.MAX_VALUE)
            && narrow(batch, starts, Long.MIN_VALUE, times.toMs())
        : narrow(batch, starts, fromMs(timeline), times.toMs());
  }

  /** Returns whether any entry is left. */
  private static boolean narrow(Batch batch, BlockNumbers numbers, long low, long high) {
    if (low > high) {
      return false;
    }
    numbers.read(batch);
    batch.keepBetween(numbers, low, high);
    return batch.selected() > 0;
  }

  private static boolean narrow(Batch batch, BlockNumbers numbers, Filter.Check[] checks) {
    numbers.read(batch);
    for (int i = 0; i < checks.length && batch.selected() > 0; i++) {
      checks[i].apply(batch, numbers);
    }
    return batch.selected() > 0;
  }
}
