package io.packtree.benchmarks.codec;

import com.sun.management.ThreadMXBean;
import io.packtree.codecs.Codec;
import io.packtree.codecs.Kernel;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.BenchmarkParams;

/** The time a key to decode and sum, and the time a call to select and find. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp.
public class CodecBenchmark {
  /** Too many for the processor to learn their branches. */
  private static final int PROBES = 1 << 16;

  /** More than a reflective call allocates, and less than one block of boxed vectors. */
  private static final int REFLECTION_BYTES = 256;

  private static final long LONGEST_WAIT_NS = 60_000_000_000L;

  @Param public Codec codec;
  @Param public KeySet keySet;

  /** The one that the figures will be credited to. */
  @Param public Kernel kernel;

  private int[] keys;
  private int[] decoded;
  private int[] probes;
  private Blocks blocks;
  private int count;
  private int countBits;
  private long sumOfLasts;
  private long sumOfKeys;

  @Setup
  public void setUp(BenchmarkParams params) throws ReflectiveOperationException {
    if (Kernel.active() != kernel) {
      throw new IllegalStateException(Kernel.explanation());
    }
    keys = keySet.keys(KeySet.TIMED);
    count = codec.blockSize();
    countBits = Integer.numberOfTrailingZeros(count);
    blocks = new Blocks(codec, keys);
    decoded = new int[count];
    probes = new SplittableRandom(2).ints(PROBES, 0, keys.length).toArray();
    sumOfLasts = Check.sumOfLasts(keys, count);
    sumOfKeys = Arrays.stream(keys).asLongStream().sum();
    String name = params.getBenchmark();
    awaitCompilation(CodecBenchmark.class.getMethod(name.substring(name.lastIndexOf('.') + 1)));
  }

  /**
   * Vector code allocates, and is a hundred times slower, until it is compiled. That takes seconds,
   * so it precedes JMH's short warm-up. Code that never stops allocating is timed as it is.
   */
  private void awaitCompilation(Method benchmark) throws ReflectiveOperationException {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long startNs = System.nanoTime();
    long allocated;
    do {
      long before = threads.getCurrentThreadAllocatedBytes();
      benchmark.invoke(this);
      allocated = threads.getCurrentThreadAllocatedBytes() - before;
    } while (allocated > REFLECTION_BYTES && System.nanoTime() - startNs < LONGEST_WAIT_NS);
  }

  /** The timed loops check a key a block. This checks them all, on the code as it was compiled. */
  @TearDown
  public void checkEveryKey() {
    for (int b = 0; b < blocks.size(); b++) {
      codec.decode(blocks.bytes, blocks.starts[b], count, blocks.firsts[b], decoded);
      Check.equal(Arrays.mismatch(decoded, 0, count, keys, b * count, (b + 1) * count), -1);
      int order =
          codec.decodeInLanes(blocks.bytes, blocks.starts[b], count, blocks.firsts[b], decoded);
      for (int i = 0; i < count; i++) {
        Check.equal(decoded[Codec.position(order, i)], keys[b * count + i]);
      }
    }
  }

  @Benchmark
  @OperationsPerInvocation(KeySet.TIMED)
  public long decode() {
    long lasts = 0;
    for (int b = 0; b < blocks.size(); b++) {
      codec.decode(blocks.bytes, blocks.starts[b], count, blocks.firsts[b], decoded);
      lasts += decoded[count - 1];
    }
    return Check.equal(lasts, sumOfLasts);
  }

  /** A full block's last key is last in every order. */
  @Benchmark
  @OperationsPerInvocation(KeySet.TIMED)
  public long decodeInLanes() {
    long lasts = 0;
    for (int b = 0; b < blocks.size(); b++) {
      codec.decodeInLanes(blocks.bytes, blocks.starts[b], count, blocks.firsts[b], decoded);
      lasts += decoded[count - 1];
    }
    return Check.equal(lasts, sumOfLasts);
  }

  @Benchmark
  @OperationsPerInvocation(KeySet.TIMED)
  public long sum() {
    long sum = 0;
    for (int b = 0; b < blocks.size(); b++) {
      sum += codec.sum(blocks.bytes, blocks.starts[b], count, blocks.firsts[b]);
    }
    return Check.equal(sum, sumOfKeys);
  }

  @Benchmark
  @OperationsPerInvocation(PROBES)
  public void select() {
    for (int probe : probes) {
      int b = probe >>> countBits;
      int index = probe & (count - 1);
      Check.equal(
          codec.select(blocks.bytes, blocks.starts[b], count, blocks.firsts[b], index),
          keys[probe]);
    }
  }

  @Benchmark
  @OperationsPerInvocation(PROBES)
  public void find() {
    for (int probe : probes) {
      int b = probe >>> countBits;
      Check.equal(
          codec.search(blocks.bytes, blocks.starts[b], count, blocks.firsts[b], keys[probe]),
          probe & (count - 1));
    }
  }
}
