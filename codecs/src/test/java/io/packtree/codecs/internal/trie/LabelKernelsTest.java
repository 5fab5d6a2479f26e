package io.packtree.codecs.internal.trie;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.packtree.codecs.Kernel;
import io.packtree.codecs.internal.ByteKeys;
import java.util.Random;
import org.junit.jupiter.api.Test;

class LabelKernelsTest {
  @Test
  void theVectorTwinIsLoadedWithTheOtherVectorLoops() {
    assertThat(LabelKernels.ACTIVE != LabelKernels.SCALAR)
        .isEqualTo(Kernel.active() == Kernel.VECTOR);
  }

  @Test
  void bothKernelsFindWhatALoopOverBytesFinds() {
    Random random = new Random(1);
    for (int count = 0; count <= 256; count++) {
      int[] labels = random.ints(0, 256).distinct().limit(count).sorted().toArray();
      byte[] node = new byte[count];
      for (int i = 0; i < count; i++) {
        node[i] = (byte) labels[i];
      }
      byte[] page = ByteKeys.amidNoise(node, 5, random);
      for (int label = count % 5, expected = 0; label < 256; label += 5) {
        while (expected < count && labels[expected] < label) {
          expected++;
        }
        assertEquals(5 + expected, LabelKernels.SCALAR.ceiling(page, 5, 5 + count, label));
        assertEquals(5 + expected, LabelKernels.ACTIVE.ceiling(page, 5, 5 + count, label));
      }
    }
  }
}
