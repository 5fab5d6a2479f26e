package io.packtree.codecs.internal;

/**
 * Gaps of one to four bytes, in groups of four behind a control byte that holds each length minus
 * one in two bits. The last group may be short. An edit leaves the groups before it alone.
 */
public final class VarIntGbFormat extends BlockFormat {
  private static final int GROUP = 4;

  /** The length of a full group whose control byte is zero. */
  private static final int SHORTEST_GROUP = 1 + GROUP;

  public VarIntGbFormat() {
    super(LARGEST_BLOCK);
  }

  @Override
  public int maxBytes(int count) {
    int gaps = count - 1;
    return gaps * Integer.BYTES + (gaps + GROUP - 1) / GROUP;
  }

  @Override
  public boolean isWellFormed(byte[] in, int at, int length, int count) {
    int used = 0;
    for (int left = count - 1; left > 0; left -= GROUP) {
      int gaps = Math.min(left, GROUP);
      if (used >= length || (in[at + used] & 0xFF) >>> (2 * gaps) != 0) {
        return false;
      }
      used += groupLength(in[at + used], gaps);
    }
    return used == length;
  }

  @Override
  public int encode(int[] keys, int count, byte[] out, int at) {
    int position = at;
    for (int start = 1; start < count; start += GROUP) {
      int control = position++;
      out[control] = 0;
      for (int slot = 0; slot < GROUP && start + slot < count; slot++) {
        int gap = keys[start + slot] - keys[start + slot - 1] - 1;
        position = write(out, control, slot, position, gap);
      }
    }
    return position - at;
  }

  @Override
  public void decode(byte[] in, int at, int count, int first, int[] keys) {
    int position = at;
    int key = first;
    keys[0] = key;
    for (int start = 1; start < count; start += GROUP) {
      int control = in[position++];
      if (control == 0 && start + GROUP <= count) {
        for (int slot = 0; slot < GROUP; slot++) {
          key += (in[position + slot] & 0xFF) + 1;
          keys[start + slot] = key;
        }
        position += GROUP;
        continue;
      }
      for (int slot = 0; slot < GROUP && start + slot < count; slot++) {
        int length = gapLength(control, slot);
        key += (int) read(in, position, length) + 1;
        keys[start + slot] = key;
        position += length;
      }
    }
  }

  @Override
  public int search(byte[] in, int at, int count, int offset) {
    long remaining = Integer.toUnsignedLong(offset);
    int position = at;
    int index = 1;
    for (; index + GROUP < count; index += GROUP) {
      long span = span(in, position, GROUP);
      if (span >= remaining) {
        break;
      }
      remaining -= span;
      position = nextGroup(in, position);
    }
    int control = in[position++];
    for (int slot = 0; slot < GROUP && index < count; slot++, index++) {
      int length = gapLength(control, slot);
      remaining -= read(in, position, length) + 1;
      if (remaining <= 0) {
        return remaining == 0 ? index : ~index;
      }
      position += length;
    }
    return ~index;
  }

  @Override
  public int select(byte[] in, int at, int count, int index) {
    long offset = 0;
    int position = at;
    int left = index;
    for (; left > GROUP; left -= GROUP) {
      offset += span(in, position, GROUP);
      position = nextGroup(in, position);
    }
    return (int) (offset + span(in, position, left));
  }

  @Override
  public int append(byte[] block, int at, int length, int count, int lastOffset, int offset) {
    int slot = (count - 1) % GROUP;
    int end = at + length;
    int control = slot == 0 ? end++ : groupStart(block, at, (count - 1) / GROUP);
    if (slot == 0) {
      block[control] = 0;
    }
    return write(block, control, slot, end, offset - lastOffset - 1) - at;
  }

  // The groups from any one on are a block of their own, whose first key is the last one before.

  @Override
  public int insert(byte[] block, int at, int length, int count, int index, int offset) {
    int groups = (index - 1) / GROUP;
    int kept = groups * GROUP;
    int keptBytes = groupStart(block, at, groups) - at;
    int rebased = offset - select(block, at, count, kept);
    return keptBytes
        + super.insert(
            block, at + keptBytes, length - keptBytes, count - kept, index - kept, rebased);
  }

  @Override
  public int delete(byte[] block, int at, int length, int count, int index) {
    int groups = (index - 1) / GROUP;
    int kept = groups * GROUP;
    int keptBytes = groupStart(block, at, groups) - at;
    return keptBytes
        + super.delete(block, at + keptBytes, length - keptBytes, count - kept, index - kept);
  }

  /** Returns the distance that the first {@code gaps} gaps of a group cover. */
  private static long span(byte[] in, int group, int gaps) {
    int control = in[group];
    if (control == 0 && gaps == GROUP) {
      int bytes = Bytes.getInt(in, group + 1);
      int pairs = (bytes & 0x00FF00FF) + ((bytes >>> Byte.SIZE) & 0x00FF00FF);
      return (pairs & 0xFFFF) + (pairs >>> Short.SIZE) + (long) GROUP;
    }
    long span = gaps;
    for (int slot = 0, position = group + 1; slot < gaps; slot++) {
      int length = gapLength(control, slot);
      span += read(in, position, length);
      position += length;
    }
    return span;
  }

  private static int groupStart(byte[] in, int at, int group) {
    int position = at;
    for (int i = 0; i < group; i++) {
      position = nextGroup(in, position);
    }
    return position;
  }

  private static int nextGroup(byte[] in, int group) {
    // The branch lets the processor run ahead through the common case.
    return group + (in[group] == 0 ? SHORTEST_GROUP : groupLength(in[group], GROUP));
  }

  private static int groupLength(int control, int gaps) {
    return 1 + gaps + Integer.bitCount(control & 0xFF) + Integer.bitCount(control & 0xAA);
  }

  private static int gapLength(int control, int slot) {
    return ((control >>> (2 * slot)) & 3) + 1;
  }

  private static long read(byte[] in, int at, int length) {
    return Bytes.getLongPadded(in, at) & BitFields.mask(length * Byte.SIZE);
  }

  /** Writes a gap and its slot of the control byte, and returns the position after the gap. */
  private static int write(byte[] out, int control, int slot, int at, int gap) {
    int length = (BitFields.widthOf(gap | 1) + 7) >>> 3;
    out[control] |= (byte) ((length - 1) << (2 * slot));
    Bytes.putLow(out, at, gap, length);
    return at + length;
  }
}
