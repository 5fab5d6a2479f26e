package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.database.Fixtures.EMPTY;
import static io.packtree.internal.engine.database.Fixtures.intBytes;
import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.codecs.Codec;
import io.packtree.internal.engine.file.Disk;
import io.packtree.internal.engine.file.MemoryDisk;
import io.packtree.testdata.ClusterData;
import java.io.IOException;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The whole file's size, headers and branches included, for keys with empty values. */
class SizeTest {
  private static final int[] PAPER = ClusterData.keys(2_000_000, 1);

  @ParameterizedTest
  @CsvSource({
    "none, 4.02",
    "vbyte, 1.06",
    "masked-vbyte, 1.06",
    "varint-gb, 1.31",
    "for, 1.26",
    "simd-for, 1.28",
    "bp128, 0.37"
  })
  void everyCodecIsWithinThreePercentOfThePapersTable(String codec, double inPaper)
      throws IOException {
    assertThat(bytesPerKey(Codec.ofLabel(codec), PAPER.length, i -> intBytes(PAPER[i])))
        .isLessThan(1.03 * inPaper);
  }

  @Test
  void bp128BeatsThePaperWithIntegerAndLongKeys() throws IOException {
    assertThat(bytesPerKey(Codec.BP128, PAPER.length, i -> intBytes(PAPER[i]))).isLessThan(0.30);
    assertThat(bytesPerKey(Codec.BP128, PAPER.length, i -> longBytes(PAPER[i]))).isLessThan(0.30);
  }

  @Test
  void randomLongsCostNoMoreThanTheirBits() throws IOException {
    SplittableRandom random = new SplittableRandom(1);

    assertThat(bytesPerKey(Codec.BP128, 200_000, i -> longBytes(random.nextLong())))
        .isLessThan(8.5);
  }

  private static double bytesPerKey(Codec codec, int count, IntFunction<byte[]> keys)
      throws IOException {
    Disk disk = new MemoryDisk();
    try (Database database = Database.open(disk, Fixtures.fullSize(codec))) {
      for (int i = 0; i < count; i++) {
        database.put(keys.apply(i), EMPTY);
      }
      database.commit(EMPTY);
      database.checkpoint();
      assertThat(database.count()).isEqualTo(count);
      return database.statistics().fileBytes() / (double) count;
    }
  }
}
