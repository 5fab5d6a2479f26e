package io.packtree.codecs;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Whatever {@link Codec#isWellFormed} lets through is safe to read and to edit. */
class DamagedBytesTest {
  private final Random random = new Random(3);

  @ParameterizedTest
  @EnumSource
  void damagedBlocksAreRejectedOrHarmless(Codec codec) {
    int accepted = 0;
    int rounds = 1500;
    for (int round = 0; round < rounds; round++) {
      int count = random.nextInt(2, round % 2 == 0 ? 12 : codec.blockSize());
      byte[] block = damage(Keys.encode(codec, Keys.random(random, count, round % 33)));
      int claimed = random.nextInt(4) == 0 ? count + random.nextInt(-2, 2) : count;
      if (codec.isWellFormed(block, 0, block.length, claimed)) {
        accepted++;
        read(codec, block, claimed);
        read(codec, Arrays.copyOf(block, block.length + 32), claimed);
        edit(codec, block, claimed);
      }
    }
    assertThat(accepted).isStrictlyBetween(rounds / 20, rounds);
  }

  @ParameterizedTest
  @EnumSource
  void aBlockCutShortOrRunningOnIsRejected(Codec codec) {
    byte[] block = Keys.encode(codec, Keys.random(random, 50, 9));
    for (int length = 0; length <= block.length + 8; length++) {
      assertThat(codec.isWellFormed(Arrays.copyOf(block, length), 0, length, 50))
          .isEqualTo(length == block.length);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "BP128,     2, 21 00 00 00 00,       a width above 32",
    "BP128,     0, 00,                   no keys",
    "BP128,   129, 00,                   too many keys",
    "PFOR,      9, 80 01 08 08 ff,       a patch beyond the last gap",
    "PFOR,      9, 80 02 04 03 03 ff,    two patches of one gap",
    "PFOR,      9, 80 ff 08 00 ff,       a negative patch count",
    "VBYTE,     3, 80 80 80 80 80 00 00, a varint of six bytes",
    "VBYTE,     2, 00 80,                an unfinished varint",
    "VARINT_GB, 2, 04 00 00,             a length for a gap that is not there"
  })
  void brokenStructureIsRejected(Codec codec, int count, String bytes, String fault) {
    byte[] block = HexFormat.ofDelimiter(" ").parseHex(bytes);
    assertThat(codec.isWellFormed(block, 0, block.length, count)).as(fault).isFalse();
  }

  private byte[] damage(byte[] block) {
    int lengthChange = random.nextInt(4) == 0 ? random.nextInt(-2, 3) : 0;
    byte[] damaged = Arrays.copyOf(block, Math.max(1, block.length + lengthChange));
    for (int hits = random.nextInt(1, 4); hits > 0; hits--) {
      int reach = random.nextInt(3) == 0 ? Math.min(4, damaged.length) : damaged.length;
      int bits = random.nextBoolean() ? 1 << random.nextInt(8) : random.nextInt(256);
      damaged[random.nextInt(reach)] ^= (byte) bits;
    }
    return damaged;
  }

  private void read(Codec codec, byte[] block, int count) {
    int[] keys = new int[codec.blockSize()];
    codec.decode(block, 0, count, 0, keys);
    codec.sum(block, 0, count, 0);
    int index = random.nextInt(count);
    assertThat(codec.select(block, 0, count, 0, index)).isEqualTo(keys[index]);
    int[] lanes = new int[codec.blockSize()];
    int order = codec.decodeInLanes(block, 0, count, 0, lanes);
    assertThat(lanes[Codec.position(order, index)]).isEqualTo(keys[index]);
    for (int key : new int[] {keys[index], keys[count - 1] + 1, random.nextInt(), -1}) {
      assertThat(codec.search(block, 0, count, 0, key)).isBetween(~count, count - 1);
    }
  }

  private void edit(Codec codec, byte[] block, int count) {
    int key = (random.nextInt() >>> random.nextInt(32)) | 2;
    int index = 1 + random.nextInt(count);
    byte[] copy = Arrays.copyOf(block, codec.maxBytes(count + 1));
    int length;
    int newCount = count + 1;
    if (index < count && random.nextBoolean()) {
      length = codec.delete(copy, 0, block.length, count, 0, index);
      newCount = count - 1;
    } else if (random.nextBoolean()) {
      length = codec.insert(copy, 0, block.length, count, 0, index, key);
    } else {
      length = codec.append(copy, 0, block.length, count, 0, count == 1 ? 0 : 1, key);
    }
    assertThat(codec.isWellFormed(copy, 0, length, newCount)).isTrue();
  }
}
