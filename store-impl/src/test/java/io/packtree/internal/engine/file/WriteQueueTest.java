package io.packtree.internal.engine.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.packtree.internal.engine.cache.MemoryBudget;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class WriteQueueTest {
  private final MemoryBudget budget = new MemoryBudget(32 * 1000);
  private final byte[] file = new byte[2048];
  private final List<Long> calls = new ArrayList<>();
  private final List<Runnable> background = new ArrayList<>();
  private final WriteQueue queue = new WriteQueue(this::write, background::add, budget);
  private boolean diskIsFull;

  private void write(long address, byte[] bytes, int length) {
    if (diskIsFull) {
      throw new StorageException("full");
    }
    calls.add(address);
    System.arraycopy(bytes, 0, file, (int) address, length);
  }

  private static byte[] filled(int length, int value) {
    byte[] bytes = new byte[length];
    Arrays.fill(bytes, (byte) value);
    return bytes;
  }

  private Extent add(long address, int length, int value) {
    byte[] bytes = filled(length, value);
    Extent extent = new Extent(address, length, Extent.checksum(bytes, length));
    queue.add(extent, bytes);
    return extent;
  }

  @Test
  void neighboursGoInOneCallAndTheLaterOfTwoWritesToAPlaceWins() {
    add(0, 100, 1);
    add(128, 128, 2);
    add(256, 10, 3);
    add(128, 50, 4);

    queue.drain();

    assertThat(calls).containsExactly(0L, 128L);
    assertThat(Arrays.copyOfRange(file, 0, 100)).containsOnly(1);
    assertThat(Arrays.copyOfRange(file, 100, 128)).containsOnly(0);
    assertThat(Arrays.copyOfRange(file, 128, 178)).containsOnly(4);
    assertThat(Arrays.copyOfRange(file, 256, 266)).containsOnly(3);
    assertThat(budget.usedBytes()).isZero();
  }

  @Test
  void theCallerWritesOnlyWhenTheBackgroundHasFallenBehind() {
    add(0, 600, 1);
    queue.drainSoon();
    assertThat(calls).isEmpty();
    assertThat(background).hasSize(1);

    add(1024, 600, 2);
    queue.drainSoon();
    assertThat(calls).containsExactly(0L, 1024L);
  }

  @Test
  void whatCouldNotBeWrittenStaysReadableUntilItIsDiscarded() {
    Extent extent = add(0, 100, 7);
    diskIsFull = true;
    queue.drainSoon();
    background.forEach(Runnable::run);
    assertThatThrownBy(queue::drain).hasMessage("full");

    byte[] read = new byte[100];
    assertThat(queue.read(extent, read)).isTrue();
    assertThat(read).isEqualTo(filled(100, 7));

    queue.discard();
    assertThat(queue.read(extent, read)).isFalse();
    assertThat(budget.usedBytes()).isZero();
  }
}
