package io.packtree.streams;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.apache.kafka.common.utils.Bytes;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The hot paths allocate nothing of their own, whether or not they have been compiled. */
class AllocationTest extends StoreTestBase {
  private static final int KEYS = 50_000;
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  private final Bytes[] keys =
      IntStream.range(0, KEYS).mapToObj(i -> key(3L * i)).toArray(Bytes[]::new);
  private final byte[][] values =
      IntStream.range(0, 4)
          .mapToObj(i -> ByteBuffer.allocate(16).putLong(1000 + i).putLong(i).array())
          .toArray(byte[][]::new);
  private byte[] lastResult;

  @BeforeEach
  void fill() {
    context.processing(1_000_000);
    for (int i = 0; i < KEYS; i++) {
      store.put(keys[i], values[i % 4]);
    }
    assertThat(store.approximateNumEntries()).isEqualTo(KEYS);
  }

  private static double bytesEach(IntConsumer operation) {
    IntStream.range(0, KEYS).forEach(operation);
    long before = THREADS.getCurrentThreadAllocatedBytes();
    IntStream.range(0, KEYS).forEach(operation);
    return (THREADS.getCurrentThreadAllocatedBytes() - before) / (double) KEYS;
  }

  @Test
  void getAllocatesOnlyItsResult() {
    double result = bytesEach(i -> lastResult = new byte[16]);

    assertThat(bytesEach(i -> lastResult = store.get(keys[i]))).isLessThan(result + 1);
    assertThat(lastResult).isEqualTo(values[(KEYS - 1) % 4]);
  }

  @Test
  void anOverwriteInPlaceAllocatesNothing() {
    assertThat(bytesEach(i -> store.put(keys[i], values[(i + 1) % 4]))).isLessThan(1);
    assertThat(store.get(keys[0])).isEqualTo(values[1]);
  }
}
