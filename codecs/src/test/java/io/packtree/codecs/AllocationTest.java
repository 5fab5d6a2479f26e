package io.packtree.codecs;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/**
 * Vector code allocates until it is compiled, and for ever if the JIT fails to unbox a vector. That
 * shows only when codecs, widths and counts share call sites, as they do here.
 */
class AllocationTest {
  /** Far more than compilation needs, however busy the machine. */
  private static final int MOST_ROUNDS = 20_000;

  private final int[] decoded = new int[BlockFormat.LARGEST_BLOCK];

  @Test
  void compiledOperationsAllocateNothing() {
    Random random = new Random(5);
    List<Runnable> samples = new ArrayList<>();
    for (Codec codec : Codec.values()) {
      for (int i = 0; i < 100; i++) {
        int[] keys = Keys.random(random, random.nextInt(3, codec.blockSize()), i % 25);
        byte[] page = new byte[codec.maxBytes(keys.length) + 32];
        samples.add(() -> useEveryOperation(codec, keys, page));
      }
    }
    Collections.shuffle(samples, random);
    Runnable[] mixed = samples.toArray(Runnable[]::new);
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long allocated = -1;
    for (int round = 0; round < MOST_ROUNDS && allocated != 0; round++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      for (Runnable sample : mixed) {
        sample.run();
      }
      allocated = threads.getCurrentThreadAllocatedBytes() - before;
    }
    assertThat(allocated).isZero();
  }

  private void useEveryOperation(Codec codec, int[] keys, byte[] page) {
    int count = keys.length;
    int first = keys[0];
    int length = codec.encode(keys, count - 1, page, 0);
    length = codec.append(page, 0, length, count - 1, first, keys[count - 2], keys[count - 1]);
    codec.isWellFormed(page, 0, length, count);
    codec.decode(page, 0, count, first, decoded);
    codec.sum(page, 0, count, first);
    int key = codec.select(page, 0, count, first, count / 2);
    int index = codec.search(page, 0, count, first, key);
    length = codec.delete(page, 0, length, count, first, index);
    codec.insert(page, 0, length, count - 1, first, index, key);
  }
}
