package io.packtree.codecs.internal.trie;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.packtree.codecs.Jvm;
import io.packtree.codecs.internal.ByteKeys;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

/**
 * Runs in a new JVM that waits for each compilation, as the codecs' {@code AllocationTest} does.
 */
class AllocationTest {
  @Test
  void compiledQueriesAllocateNothingEvenInTheVectorLoop() throws Exception {
    String options = "-Xbatch -XX:CompileThresholdScaling=0.2 -XX:+UseSerialGC -Xmx64m";

    assertThat(Jvm.run(Jvm.VECTOR_MODULE + options, Queries.class)).contains("allocated 0 bytes");
  }

  static final class Queries {
    private static final int MOST_ROUNDS = 500;

    private Queries() {}

    public static void main(String[] args) {
      // So many keys make a root that is wide enough for the vector loop, and still sparse.
      Random random = new Random(1);
      byte[][] keys =
          ByteKeys.sorted(70, () -> ByteKeys.BINARY.next(random)).toArray(byte[][]::new);
      byte[] page = Tries.filter(new SurfBuilder.Size(20, 4, 4), Arrays.asList(keys), 0);
      Surf surf = new Surf();
      ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
      long allocated = -1;
      for (int round = 0; round < MOST_ROUNDS && allocated != 0; round++) {
        long before = threads.getCurrentThreadAllocatedBytes();
        for (int i = 1; i < keys.length; i++) {
          surf.open(page, 0, page.length).mayContain(keys[i]);
          surf.mayIntersect(keys[i - 1], keys[i]);
        }
        allocated = threads.getCurrentThreadAllocatedBytes() - before;
      }
      System.out.println("allocated " + allocated + " bytes");
    }
  }
}
