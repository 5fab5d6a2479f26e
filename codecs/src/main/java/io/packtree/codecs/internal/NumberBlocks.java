package io.packtree.codecs.internal;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Method;
import java.util.Arrays;

/**
 * Loops over a block of up to 256 numbers in any order, such as the values beside a block of keys.
 *
 * <p><em>Fields</em> are unsigned numbers of one width, 1 to 32 bits, packed from the lowest bit of
 * the byte at {@code at}. A <em>mask</em> has -1 for each number that counts and 0 for the others.
 * Operations are thread-safe, allocate nothing, and give the same results with either kernel.
 */
public final class NumberBlocks {
  // The JIT does not inline through a handle that is not a constant. A vector loop that is inlined
  // deep in its caller runs out of depth for its own calls, and then boxes every vector.
  private static final MethodHandle[] LOOPS = {
    loop(KernelChoice.KERNELS, Kernels.class, "sumFields"),
    loop(KernelChoice.KERNELS, Kernels.class, "unpack"),
    loop(NumberKernels.ACTIVE, NumberKernels.class, "keepBetween"),
    loop(NumberKernels.ACTIVE, NumberKernels.class, "sum")
  };
  private static final int SUM_FIELDS = 0;
  private static final int UNPACK = 1;
  private static final int KEEP_BETWEEN = 2;
  private static final int SUM = 3;

  private NumberBlocks() {}

  /** Returns the exact sum of {@code count} fields. */
  public static long sumFields(byte[] in, int at, int count, int width) {
    try {
      return (long) LOOPS[SUM_FIELDS].invokeExact(in, at, count, width);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  /**
   * Writes {@code count} fields to {@code out} from index 1 on, as they follow a block's first key.
   */
  public static void unpackFields(byte[] in, int at, int count, int width, int[] out) {
    try {
      LOOPS[UNPACK].invokeExact(in, at, count, width, 0, out);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  /**
   * Clears the mask of each number outside {@code low} to {@code high}, both included. If {@code
   * low} is the greater, the range wraps around, and leaves out only what lies between the two.
   *
   * @return how many numbers still count
   */
  public static int keepBetween(long[] numbers, long[] mask, int count, long low, long high) {
    try {
      return (int) LOOPS[KEEP_BETWEEN].invokeExact(numbers, mask, 0, count, low, high);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  /**
   * Returns the sum of {@code number >> shift} over the numbers that count. It wraps on overflow;
   * shifts of 0 and 32 together give the exact sum.
   */
  public static long sum(long[] numbers, long[] mask, int count, int shift) {
    try {
      return (long) LOOPS[SUM].invokeExact(numbers, mask, 0, count, shift);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  private static <K> MethodHandle loop(K kernels, Class<K> type, String name) {
    Method method =
        Arrays.stream(type.getDeclaredMethods())
            .filter(candidate -> candidate.getName().equals(name))
            .findAny()
            .orElseThrow();
    try {
      return MethodHandles.lookup().unreflect(method).bindTo(kernels);
    } catch (IllegalAccessException e) {
      throw new LinkageError("Cannot call " + method, e);
    }
  }

  private static RuntimeException unchecked(Throwable thrown) {
    if (thrown instanceof Error error) {
      throw error;
    }
    return (RuntimeException) thrown;
  }
}
