package io.packtree.benchmarks.codec;

import static io.packtree.benchmarks.codec.KeySet.BLOCK;
import static io.packtree.benchmarks.codec.KeySet.TIMED;

import java.util.Arrays;
import me.lemire.integercompression.IntWrapper;
import me.lemire.integercompression.differential.IntegratedBinaryPacking;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** The time a key for JavaFastPFOR's binary packing with its fused prefix sum. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp.
public class JavaFastPforBenchmark {

  @Param public KeySet keySet;

  private final IntegratedBinaryPacking codec = new IntegratedBinaryPacking();
  private final int[] packed = new int[2 * TIMED];
  private final int[] decoded = new int[BLOCK];
  private final IntWrapper from = new IntWrapper();
  private final IntWrapper to = new IntWrapper();
  private final IntWrapper previous = new IntWrapper();
  private long sumOfLasts;

  @Setup
  public void setUp() {
    int[] keys = keySet.keys(TIMED);
    codec.headlessCompress(keys, from, TIMED, packed, to, previous);
    sumOfLasts = Check.sumOfLasts(keys, BLOCK);
    rewind();
    for (int i = 0; i < TIMED; i += BLOCK) {
      decodeNext();
      Check.equal(Arrays.mismatch(decoded, 0, BLOCK, keys, i, i + BLOCK), -1);
    }
  }

  @Benchmark
  @OperationsPerInvocation(TIMED)
  public long decode() {
    rewind();
    long lasts = 0;
    for (int i = 0; i < TIMED; i += BLOCK) {
      decodeNext();
      lasts += decoded[BLOCK - 1];
    }
    return Check.equal(lasts, sumOfLasts);
  }

  private void rewind() {
    from.set(0);
    previous.set(0);
  }

  private void decodeNext() {
    to.set(0);
    codec.headlessUncompress(packed, from, packed.length, decoded, to, BLOCK, previous);
  }
}
