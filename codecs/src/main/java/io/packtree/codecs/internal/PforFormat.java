package io.packtree.codecs.internal;

import java.util.Arrays;

/**
 * Bit-packed gaps, of which the few that exceed the width have their high bits set aside as
 * <em>patches</em>. A block that needs no patch is a bp128 block. Any other is:
 *
 * <pre>
 * 0x80 + width | patch count | patch width | a byte a patch: its gap's index | high bits | low bits
 * </pre>
 */
public final class PforFormat extends BlockFormat {
  private static final int PATCHED = 0x80;
  private static final int HEADER = 3;

  private static final ThreadLocal<int[]> SCRATCH =
      ThreadLocal.withInitial(() -> new int[Bp128Format.BLOCK_SIZE]);

  private final Kernels kernels;
  private final Bp128Format unpatched;

  public PforFormat(Kernels kernels) {
    super(Bp128Format.BLOCK_SIZE);
    this.kernels = kernels;
    this.unpatched = new Bp128Format(kernels);
  }

  @Override
  public int maxBytes(int count) {
    // Patches are only chosen where they save bits, but two runs of fields each end in spare ones.
    return unpatched.maxBytes(count) + 1;
  }

  @Override
  public boolean isWellFormed(byte[] in, int at, int length, int count) {
    if (!isPatched(in, at)) {
      return unpatched.isWellFormed(in, at, length, count);
    }
    if (length < HEADER
        || patchCount(in, at) < 1
        || patchWidth(in, at) < 1
        || width(in, at) + patchWidth(in, at) > Integer.SIZE
        || length != length(in, at, count)) {
      return false;
    }
    int previous = -1;
    for (int patch = 0; patch < patchCount(in, at); patch++) {
      int index = patchedGap(in, at, patch);
      if (index <= previous) {
        return false;
      }
      previous = index;
    }
    return previous < count - 1;
  }

  @Override
  public int encode(int[] keys, int count, byte[] out, int at) {
    int[] gaps = fields();
    int widest = findGaps(keys, count, gaps);
    int width = cheapestWidth(gaps, count - 1, widest);
    if (width == widest) {
      return BitPackedFormat.write(gaps, count, width, out, at);
    }
    int[] highBits = SCRATCH.get();
    int patches = 0;
    for (int i = 0; i < count - 1; i++) {
      if (gaps[i] >>> width != 0) {
        out[at + HEADER + patches] = (byte) i;
        highBits[patches++] = gaps[i] >>> width;
        gaps[i] &= (int) BitFields.mask(width);
      }
    }
    out[at] = (byte) (PATCHED | width);
    out[at + 1] = (byte) patches;
    out[at + 2] = (byte) (widest - width);
    int lowBits = BitFields.pack(highBits, patches, widest - width, out, at + HEADER + patches);
    return BitFields.pack(gaps, count - 1, width, out, lowBits) - at;
  }

  /** FastPFOR's cost model: every gap costs the width, and a patch a byte plus its high bits. */
  private static int cheapestWidth(int[] gaps, int gapCount, int widest) {
    int[] gapsOfWidth = SCRATCH.get();
    Arrays.fill(gapsOfWidth, 0, widest + 1, 0);
    for (int i = 0; i < gapCount; i++) {
      gapsOfWidth[BitFields.widthOf(gaps[i])]++;
    }
    int longerHeader = (HEADER - BitPackedFormat.HEADER) * Byte.SIZE;
    int cheapest = widest;
    int lowestCost = gapCount * widest;
    int patches = 0;
    for (int width = widest - 1; width >= 0; width--) {
      patches += gapsOfWidth[width + 1];
      int cost = longerHeader + gapCount * width + patches * (Byte.SIZE + widest - width);
      if (cost < lowestCost) {
        cheapest = width;
        lowestCost = cost;
      }
    }
    return cheapest;
  }

  @Override
  public void decode(byte[] in, int at, int count, int first, int[] keys) {
    if (!isPatched(in, at)) {
      unpatched.decode(in, at, count, first, keys);
      return;
    }
    kernels.unpack(in, lowBits(in, at), count - 1, width(in, at), 1, keys);
    for (int patch = 0; patch < patchCount(in, at); patch++) {
      keys[patchedGap(in, at, patch) + 1] += (int) patchValue(in, at, patch);
    }
    int key = first;
    keys[0] = key;
    for (int i = 1; i < count; i++) {
      key += keys[i];
      keys[i] = key;
    }
  }

  @Override
  public int search(byte[] in, int at, int count, int offset) {
    if (!isPatched(in, at)) {
      return unpatched.search(in, at, count, offset);
    }
    int width = width(in, at);
    int lowBits = lowBits(in, at);
    long remaining = Integer.toUnsignedLong(offset);
    int below = 0;
    for (int patch = 0; patch < patchCount(in, at); patch++) {
      int index = patchedGap(in, at, patch);
      long span = PackedGaps.distance(in, lowBits, below, index + 1, width);
      span += patchValue(in, at, patch);
      if (span == remaining) {
        return index + 1;
      }
      if (span > remaining) {
        return PackedGaps.searchBetween(in, lowBits, below, index, width, remaining);
      }
      remaining -= span;
      below = index + 1;
    }
    return PackedGaps.searchBetween(in, lowBits, below, count - 1, width, remaining);
  }

  @Override
  public int select(byte[] in, int at, int count, int index) {
    if (!isPatched(in, at)) {
      return unpatched.select(in, at, count, index);
    }
    long offset = PackedGaps.select(in, lowBits(in, at), width(in, at), index);
    for (int patch = 0; patch < patchCount(in, at) && patchedGap(in, at, patch) < index; patch++) {
      offset += patchValue(in, at, patch);
    }
    return (int) offset;
  }

  @Override
  public long sum(byte[] in, int at, int count) {
    if (!isPatched(in, at)) {
      return unpatched.sum(in, at, count);
    }
    int width = width(in, at);
    long weighted = width == 0 ? 0 : kernels.weightedSum(in, lowBits(in, at), count, width);
    for (int patch = 0; patch < patchCount(in, at); patch++) {
      weighted += patchValue(in, at, patch) * (count - 1 - patchedGap(in, at, patch));
    }
    return PackedGaps.sumOfOffsets(count, weighted);
  }

  /** Appends in place, but chooses the width anew each time that the block has doubled. */
  @Override
  public int append(byte[] block, int at, int length, int count, int lastOffset, int offset) {
    int width = width(block, at);
    int gap = offset - lastOffset - 1;
    if (BitFields.widthOf(gap) > width || Integer.bitCount(count + 1) == 1) {
      return insert(block, at, length, count, count, offset);
    }
    BitFields.insert(block, lowBits(block, at), count - 1, width, count - 1, gap);
    return length(block, at, count + 1);
  }

  private static boolean isPatched(byte[] in, int at) {
    return (in[at] & PATCHED) != 0;
  }

  private static int width(byte[] in, int at) {
    return in[at] & (PATCHED - 1);
  }

  private static int patchCount(byte[] in, int at) {
    return in[at + 1];
  }

  private static int patchWidth(byte[] in, int at) {
    return in[at + 2];
  }

  private static int patchedGap(byte[] in, int at, int patch) {
    return in[at + HEADER + patch];
  }

  /** Returns what a patch adds to its gap. */
  private static long patchValue(byte[] in, int at, int patch) {
    int high = BitFields.get(in, at + HEADER + patchCount(in, at), patch, patchWidth(in, at));
    return Integer.toUnsignedLong(high) << width(in, at);
  }

  private static int lowBits(byte[] in, int at) {
    if (!isPatched(in, at)) {
      return at + BitPackedFormat.HEADER;
    }
    int patches = patchCount(in, at);
    return at + HEADER + patches + BitFields.byteLength(patches, patchWidth(in, at));
  }

  private static int length(byte[] in, int at, int count) {
    return lowBits(in, at) - at + BitFields.byteLength(count - 1, width(in, at));
  }
}
