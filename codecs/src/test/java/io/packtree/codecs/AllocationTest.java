package io.packtree.codecs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.management.ThreadMXBean;
import io.packtree.codecs.internal.BitFields;
import io.packtree.codecs.internal.BlockFormat;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/**
 * Vector code allocates until it is compiled, and for ever if the JIT fails to unbox a vector. That
 * shows only when codecs, widths and counts share call sites, as they do here.
 *
 * <p>The work runs in a new JVM that waits for each compilation. What is compiled, and from which
 * profile, then follows from the calls alone, and not from earlier tests or the machine's load.
 */
class AllocationTest {
  private static final String OPTIONS =
      "-Xbatch -XX:CompileThresholdScaling=0.2 -XX:+UseSerialGC -Xmx64m";

  @Test
  void compiledVectorCodeAllocatesNothing() throws Exception {
    assumeTrue(Kernel.active() == Kernel.VECTOR, Kernel.explanation());
    assertThat(Jvm.run(Jvm.VECTOR_MODULE + OPTIONS, Rounds.class))
        .contains("VECTOR allocated 0 bytes");
  }

  @Test
  void scalarCodeAllocatesNothing() throws Exception {
    assertThat(Jvm.run("-XX:TieredStopAtLevel=1", Rounds.class))
        .contains("SCALAR allocated 0 bytes");
  }

  /** Repeats every operation until a round allocates nothing, and reports on the last round. */
  static final class Rounds {
    /** Several times what it takes to compile the rarest loop. */
    private static final int MOST_ROUNDS = 2_000;

    private static final int[] DECODED = new int[BlockFormat.LARGEST_BLOCK];

    private Rounds() {}

    public static void main(String[] args) {
      Runnable[] samples = samples();
      ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
      long allocated = -1;
      int rounds = 0;
      for (; rounds < MOST_ROUNDS && allocated != 0; rounds++) {
        long before = threads.getCurrentThreadAllocatedBytes();
        for (Runnable sample : samples) {
          sample.run();
        }
        allocated = threads.getCurrentThreadAllocatedBytes() - before;
      }
      System.out.println(Kernel.active() + " allocated " + allocated + " bytes in round " + rounds);
    }

    private static Runnable[] samples() {
      Random random = new Random(5);
      List<Runnable> samples = new ArrayList<>();
      for (Codec codec : Codec.values()) {
        for (int i = 0; i < 50; i++) {
          addSample(
              samples, codec, Keys.random(random, random.nextInt(3, codec.blockSize()), i % 25));
        }
      }
      // Each of these widths has a loop of its own.
      for (int i = 0; i < 40; i++) {
        long gap = BitFields.mask(i % 10);
        addSample(samples, Codec.BP128, Keys.withGaps(0, 128 - i, index -> gap));
      }
      Collections.shuffle(samples, random);
      return samples.toArray(Runnable[]::new);
    }

    private static void addSample(List<Runnable> samples, Codec codec, int[] keys) {
      byte[] page = new byte[codec.maxBytes(keys.length) + 32];
      samples.add(() -> useEveryOperation(codec, keys, page));
    }

    private static void useEveryOperation(Codec codec, int[] keys, byte[] page) {
      int count = keys.length;
      int first = keys[0];
      int length = codec.encode(keys, count - 1, page, 0);
      length = codec.append(page, 0, length, count - 1, first, keys[count - 2], keys[count - 1]);
      codec.isWellFormed(page, 0, length, count);
      codec.decode(page, 0, count, first, DECODED);
      codec.decodeInLanes(page, 0, count, first, DECODED);
      codec.sum(page, 0, count, first);
      int key = codec.select(page, 0, count, first, count / 2);
      int index = codec.search(page, 0, count, first, key);
      length = codec.delete(page, 0, length, count, first, index);
      codec.insert(page, 0, length, count - 1, first, index, key);
    }
  }
}
