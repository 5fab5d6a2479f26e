package io.packtree.internal.aggregate;

import io.packtree.codecs.internal.NumberBlocks;
import io.packtree.internal.btree.KeyRange;
import io.packtree.internal.database.BlockVisitor;
import io.packtree.internal.database.Cursor;
import io.packtree.internal.database.Snapshot;
import io.packtree.internal.leaf.Batch;
import io.packtree.internal.leaf.BlockNumbers;
import io.packtree.internal.leaf.ByteArrays;
import io.packtree.internal.leaf.Envelope;
import io.packtree.internal.leaf.Leaf;
import io.packtree.internal.leaf.WideSum;
import io.packtree.internal.leaf.WrongWidthException;
import java.math.BigInteger;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Aggregates over the entries of a snapshot that pass a filter, which must read their operand. */
public final class Aggregator {
  /** A batch of numbers no larger than this cannot overflow a long. */
  private static final long SAFE_ADDEND = Long.MAX_VALUE / Batch.MAX_SIZE;

  private final Snapshot snapshot;
  private final Envelope envelope;
  private final Filter filter;
  private final @Nullable BlockNumbers keys;
  private final @Nullable BlockNumbers values;

  /** A sum, and how many numbers it has. */
  public record Total<S>(S sum, long count) {}

  public Aggregator(Snapshot snapshot, Envelope envelope, Filter filter) {
    this.snapshot = snapshot;
    this.envelope = envelope;
    this.filter = filter;
    this.keys = filter.key() == null ? null : filter.key().reader(envelope);
    this.values = filter.value() == null ? null : filter.value().reader(envelope);
    if (filter.key() != null) {
      // Keys of another width may all lie outside the ranges, and must not pass for an empty store.
      Cursor first = snapshot.cursor(KeyRange.ALL, true);
      if (first.next()) {
        numberOf(first.key(), filter.key());
      }
    }
  }

  private static long numberOf(byte[] key, Operand operand) {
    if (key.length != operand.width()) {
      throw WrongWidthException.ofKey(key, operand.width());
    }
    return ByteArrays.number(key, 0, key.length);
  }

  public long count() {
    return scan(batch -> {}, leaf -> true);
  }

  public Total<BigInteger> sumIntegers(Operand operand) {
    BlockNumbers numbers = readerOf(operand);
    WideSum sum = new WideSum();
    long count = scan(batch -> add(batch, numbers, sum), leaf -> add(leaf, numbers, sum));
    return new Total<>(sum.value(), count);
  }

  private static boolean add(Leaf leaf, BlockNumbers numbers, WideSum sum) {
    WideSum ofLeaf = numbers.sumPacked(leaf);
    if (ofLeaf != null) {
      sum.add(ofLeaf);
    }
    return ofLeaf != null;
  }

  private static void add(Batch batch, BlockNumbers numbers, WideSum sum) {
    if (batch.isAllSelected() && numbers.addPackedTo(sum)) {
      return;
    }
    long wrapped = NumberBlocks.sum(numbers.all(), batch.mask(), batch.size(), 0);
    if (numbers.floor() >= -SAFE_ADDEND && numbers.ceiling() <= SAFE_ADDEND) {
      sum.add(wrapped);
      return;
    }
    long highHalves = NumberBlocks.sum(numbers.all(), batch.mask(), batch.size(), Integer.SIZE);
    sum.addProduct(highHalves, 1L << Integer.SIZE);
    sum.add(wrapped - (highHalves << Integer.SIZE));
  }

  public Total<Double> sumDoubles(Operand operand) {
    DoubleSum sum = new DoubleSum();
    long count =
        scan(
            operand,
            (batch, numbers) -> {
              long[] ranks = numbers.all();
              long[] mask = batch.mask();
              for (int i = 0; i < batch.size(); i++) {
                sum.add(DoubleRanks.flipNegative(ranks[i]) & mask[i]);
              }
            });
    return new Total<>(sum.value(), count);
  }

  /** The n-th greatest or least number, or the last if there are fewer. */
  public OptionalLong nth(Operand operand, int n, boolean greatest) {
    Leaders leaders = new Leaders(n, greatest);
    if (!filter.isOnlyRanges()) {
      scan(operand, leaders::offer);
      return leaders.last();
    }
    // Keys are sorted already, so only the winners are read.
    List<KeyRange> ranges = filter.ranges();
    for (int i = 0; i < ranges.size(); i++) {
      Cursor cursor = snapshot.cursor(ranges.get(greatest ? ranges.size() - 1 - i : i), !greatest);
      while (!leaders.isFull() && cursor.next()) {
        leaders.offer(numberOf(cursor.key(), operand));
      }
    }
    return leaders.last();
  }

  /**
   * Hands over, in no order, the key and number of the n greatest or least entries and of all that
   * tie with them. A second pass finds these, so that no key is copied only to be displaced.
   */
  public void leaders(Operand operand, int n, boolean greatest, ObjLongConsumer<byte[]> sink) {
    OptionalLong last = nth(operand, n, greatest);
    if (last.isEmpty()) {
      return;
    }
    // NaN ranks above the greatest number that a comparison matches.
    long top = operand == Operand.DOUBLE_VALUE ? Long.MAX_VALUE : operand.greatest();
    Filter leading =
        greatest
            ? Filter.between(operand, last.getAsLong(), top)
            : Filter.between(operand, operand.least(), last.getAsLong());
    new Aggregator(snapshot, envelope, leading.and(filter))
        .scan(
            operand,
            (batch, numbers) -> {
              for (int i = 0; i < batch.size(); i++) {
                if (batch.isSelected(i)) {
                  sink.accept(batch.key(i), numbers.all()[i]);
                }
              }
            });
  }

  private BlockNumbers readerOf(Operand operand) {
    return Objects.requireNonNull(operand.isKey() ? keys : values);
  }

  private long scan(Operand operand, BiConsumer<Batch, BlockNumbers> sink) {
    BlockNumbers numbers = readerOf(operand);
    return scan(batch -> sink.accept(batch, numbers), leaf -> false);
  }

  /**
   * Returns how many entries passed the filter.
   *
   * @param leafSink is offered the leaves whose entries all pass, and tells whether it took one
   */
  private long scan(Consumer<Batch> sink, Predicate<Leaf> leafSink) {
    Filter.Check[] keyChecks = filter.keyChecks().toArray(Filter.Check[]::new);
    Filter.Check[] valueChecks = filter.valueChecks().toArray(Filter.Check[]::new);
    var visitor =
        new BlockVisitor() {
          long passed;

          @Override
          public void visit(Batch batch) {
            if (narrow(batch, keys, keyChecks) && narrow(batch, values, valueChecks)) {
              passed += batch.selected();
              sink.accept(batch);
            }
          }

          @Override
          public boolean takeWhole(Leaf leaf) {
            boolean taken = filter.passesAllOf(leaf) && leafSink.test(leaf);
            passed += taken ? leaf.entries() : 0;
            return taken;
          }
        };
    filter.ranges().forEach(range -> snapshot.scan(range, visitor));
    return visitor.passed;
  }

  /** Returns whether any entry is left. */
  private static boolean narrow(
      Batch batch, @Nullable BlockNumbers numbers, Filter.Check[] checks) {
    if (numbers != null) {
      numbers.read(batch);
      for (int i = 0; i < checks.length && batch.selected() > 0; i++) {
        checks[i].apply(batch, numbers);
      }
    }
    return batch.selected() > 0;
  }
}
