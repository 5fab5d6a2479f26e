package io.packtree.internal.engine.aggregate;

import io.packtree.codecs.internal.NumberBlocks;
import io.packtree.internal.engine.batch.Batch;
import io.packtree.internal.engine.batch.BlockNumbers;
import io.packtree.internal.engine.leaf.Leaf;
import io.packtree.internal.engine.leaf.WideSum;
import java.math.BigInteger;

/** An exact sum, and how many numbers it has. */
public abstract sealed class Sum<S extends Number> implements Fold {
  long count;

  public final long count() {
    return count;
  }

  public abstract S value();

  /** Reads no numbers, so its value is its count. */
  public static final class OfEntries extends Sum<Long> {
    @Override
    public void add(Batch batch, int index, long number) {
      count++;
    }

    @Override
    public void addSelected(Batch batch, BlockNumbers numbers) {
      count += batch.selected();
    }

    @Override
    public boolean takeWhole(Leaf leaf, BlockNumbers numbers) {
      count += leaf.entries();
      return true;
    }

    @Override
    public Long value() {
      return count;
    }
  }

  /** Of Integers or Longs. */
  public static final class OfIntegers extends Sum<BigInteger> {
    /** A batch of numbers no larger than this cannot overflow a long. */
    private static final long SAFE_ADDEND = Long.MAX_VALUE / Batch.MAX_SIZE;

    private final WideSum sum = new WideSum();

    @Override
    public void add(Batch batch, int index, long number) {
      count++;
      sum.add(number);
    }

    @Override
    public void addSelected(Batch batch, BlockNumbers numbers) {
      count += batch.selected();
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

    @Override
    public boolean takeWhole(Leaf leaf, BlockNumbers numbers) {
      WideSum ofLeaf = numbers.sumPacked(leaf);
      if (ofLeaf != null) {
        count += leaf.entries();
        sum.add(ofLeaf);
      }
      return ofLeaf != null;
    }

    @Override
    public BigInteger value() {
      return sum.value();
    }
  }

  /** Of doubles, given as their {@link DoubleRanks ranks}. */
  public static final class OfDoubles extends Sum<Double> {
    private final DoubleSum sum = new DoubleSum();

    @Override
    public void add(Batch batch, int index, long rank) {
      count++;
      sum.add(DoubleRanks.flipNegative(rank));
    }

    @Override
    public void addSelected(Batch batch, BlockNumbers numbers) {
      count += batch.selected();
      long[] ranks = numbers.all();
      long[] mask = batch.mask();
      for (int i = 0; i < batch.size(); i++) {
        sum.add(DoubleRanks.flipNegative(ranks[i]) & mask[i]);
      }
    }

    @Override
    public Double value() {
      return sum.value();
    }
  }
}
