package io.packtree.codecs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

/** What holds for every codec, against a plain array. */
class CodecPropertiesTest {
  private static final String SEED = "20261220";

  @Property(seed = SEED, tries = 600)
  void readsMatchAnArray(
      @ForAll Codec codec,
      @ForAll @IntRange(max = 32) int width,
      @ForAll @IntRange(max = 40) int slack,
      @ForAll long seed) {
    Random random = new Random(seed);
    new Block(codec, someKeys(codec, random, width), random).assertReads(slack);
  }

  @Property(seed = SEED, tries = 200)
  void editsMatchAnArray(
      @ForAll Codec codec, @ForAll @IntRange(max = 32) int width, @ForAll long seed) {
    Random random = new Random(seed);
    Block block = new Block(codec, someKeys(codec, random, width), random);
    int deletesInFour = 1 + random.nextInt(3);
    for (int step = 0; step < 60; step++) {
      boolean full = block.count() == codec.blockSize();
      if (full || (block.count() > 1 && random.nextInt(4) < deletesInFour)) {
        block.delete(random.nextBoolean() ? block.count() - 1 : random.nextInt(1, block.count()));
      } else {
        addSomeKey(block, random, width);
      }
      block.assertDecodes();
      // Only pfor's append may keep a width that is no longer the best.
      if (codec != Codec.PFOR) {
        assertArrayEquals(block.bytesIfEncodedAfresh(), block.bytes());
      }
    }
    block.assertReads(0);
  }

  @Property(seed = SEED, tries = 64)
  void appendingFillsABlockAsEncodingDoes(
      @ForAll Codec codec, @ForAll @IntRange(max = 32) int width, @ForAll long seed) {
    Random random = new Random(seed);
    int[] keys = Keys.random(random, codec.blockSize(), width);
    Block block = new Block(codec, new int[] {keys[0]}, random);
    for (int i = 1; i < keys.length; i++) {
      block.append(keys[i]);
    }
    assertThat(block.bytes()).isEqualTo(Keys.encode(codec, keys));
  }

  @Property(seed = SEED, tries = 100)
  void bytesDoNotDependOnTheFirstKey(
      @ForAll Codec codec, @ForAll @IntRange(max = 32) int width, @ForAll long seed) {
    int[] keys = someKeys(codec, new Random(seed), width);
    int[] offsets = Arrays.stream(keys).map(key -> key - keys[0]).toArray();
    assertThat(Keys.encode(codec, keys)).isEqualTo(Keys.encode(codec, offsets));
  }

  private static int[] someKeys(Codec codec, Random random, int width) {
    int[] counts = {codec.blockSize(), random.nextInt(1, 20), random.nextInt(1, codec.blockSize())};
    return Keys.random(random, counts[random.nextInt(counts.length)], width);
  }

  private static void addSomeKey(Block block, Random random, int width) {
    int index = random.nextInt(4) == 0 ? block.count() : 1 + random.nextInt(block.count());
    long lowest = block.key(index - 1) + 1;
    long limit =
        index < block.count()
            ? block.key(index)
            : Math.min(Keys.LARGEST + 1, lowest + (2L << random.nextInt(width + 1)));
    if (lowest == limit) {
      return;
    }
    int key = (int) random.nextLong(lowest, limit);
    if (index == block.count() && random.nextBoolean()) {
      block.append(key);
    } else {
      block.insert(index, key);
    }
  }
}
