package io.packtree.codecs.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.management.ThreadMXBean;
import io.packtree.codecs.Codec;
import io.packtree.codecs.Jvm;
import io.packtree.codecs.Kernel;
import io.packtree.codecs.Keys;
import java.lang.management.ManagementFactory;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** A vector loop that runs before it is compiled gives itself away by allocating. */
class WarmUpTest {
  @Test
  void callersNeverRunALoopThatIsStillCold() throws Exception {
    assumeTrue(Kernel.active() == Kernel.VECTOR, Kernel.explanation());

    String options = "-Xbatch -XX:CompileThresholdScaling=0.2 -XX:+UseSerialGC -Xmx64m";

    assertThat(Jvm.run(Jvm.VECTOR_MODULE + options, Caller.class))
        .contains(
            "few calls: 0 tasks",
            "many calls: 1 tasks, 0 bytes a call",
            "after the tasks: 0 tasks, 0 bytes a call",
            "every exercise runs");
  }

  static final class Caller {
    private static final Queue<Runnable> TASKS = new ArrayDeque<>();
    private static final int[] KEYS = Keys.withGaps(5, 128, i -> i % 7);
    private static final byte[] BLOCK = Arrays.copyOf(Keys.encode(Codec.BP128, KEYS), 200);
    private static final int[] DECODED = new int[BlockFormat.LARGEST_BLOCK];

    private Caller() {}

    public static void main(String[] args) {
      Kernel.warmUpOn(TASKS::add);
      decode("few calls", 10);

      decode("enough calls", 1000);
      decode("many calls", 1000);
      while (!TASKS.isEmpty()) {
        TASKS.remove().run();
      }

      decode("after the tasks", 1000);

      aLoopIsReleasedOnceItStopsAllocating();
      demandEveryLoop();
      assertThat(TASKS.size()).isGreaterThanOrEqualTo(12);
      for (int left = TASKS.size(); left > 0; left--) {
        TASKS.remove().run();
      }
      System.out.println("every exercise runs");
    }

    private static void decode(String phase, int times) {
      ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int i = 0; i < times; i++) {
        Codec.BP128.decode(BLOCK, 0, KEYS.length, KEYS[0], DECODED);
      }
      long allocated = threads.getCurrentThreadAllocatedBytes() - before;
      assertThat(DECODED).startsWith(KEYS);

      System.out.println(
          phase + ": " + TASKS.size() + " tasks, " + allocated / times + " bytes a call");
    }

    private static void aLoopIsReleasedOnceItStopsAllocating() {
      Object[] garbage = new Object[1];
      WarmUp warmUp = new WarmUp(call -> garbage[0] = call < 100 ? new int[1] : null);
      while (TASKS.isEmpty()) {
        assertThat(warmUp.isDone()).isFalse();
      }
      int turns = 0;
      for (; !warmUp.isDone(); turns++) {
        TASKS.remove().run();
      }
      assertThat(turns).isEqualTo(5);
      assertThat(TASKS).isEmpty();
    }

    private static void demandEveryLoop() {
      Random random = new Random(1);
      long[] numbers = new long[100];
      for (Codec codec : Codec.values()) {
        for (int width : new int[] {0, 3, 8, 14}) {
          int[] keys = Keys.random(random, 128, width);
          byte[] block = Keys.encode(codec, keys);
          block = Arrays.copyOf(block, block.length + 32);
          for (int i = 0; i < 1000; i++) {
            codec.decode(block, 0, 128, keys[0], DECODED);
            codec.sum(block, 0, 128, keys[0]);
            codec.search(block, 0, 128, keys[0], keys[100]);
            NumberBlocks.keepBetween(numbers, numbers, 100, 0, 1);
            NumberBlocks.sum(numbers, numbers, 100, 0);
          }
          assertThat(DECODED).startsWith(keys);
        }
      }
    }
  }
}
