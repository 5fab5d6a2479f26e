package io.packtree.internal.file;

import java.util.BitSet;

/**
 * Which parts of the file are in use, one bit a unit. Allocation moves through the holes in address
 * order, so that pages written together tend to lie together.
 */
public final class FreeSpace {
  public static final int UNIT_BYTES = 128;

  /** Just under 256 GiB. */
  static final int MAX_UNITS = Integer.MAX_VALUE - (1 << 24);

  private static final int FIRST_UNIT = Header.RESERVED_BYTES / UNIT_BYTES;

  private final BitSet used;
  private int usedUnits;
  private int rover = FIRST_UNIT;

  // A search that fails has read the whole map, so it is not repeated until much has been freed.
  private int smallestFailedSearch = Integer.MAX_VALUE;
  private long freedSinceFailure;

  public FreeSpace() {
    this(new BitSet());
  }

  private FreeSpace(BitSet used) {
    this.used = used;
    this.usedUnits = used.cardinality();
  }

  public static int unitsFor(long bytes) {
    return (int) ((bytes + UNIT_BYTES - 1) / UNIT_BYTES);
  }

  /**
   * Returns the address of new room for {@code length} bytes, or -1 if the file is at its limit.
   */
  public long allocate(int length) {
    int units = unitsFor(length);
    int start = findHole(units);
    if (start > MAX_UNITS - units) {
      return -1;
    }
    used.set(start, start + units);
    usedUnits += units;
    rover = start + units;
    return (long) start * UNIT_BYTES;
  }

  private int findHole(int units) {
    int end = endUnit();
    int freeUnits = end - FIRST_UNIT - usedUnits;
    if (freeUnits < Math.max(units, usedUnits / 16) || units >= smallestFailedSearch) {
      return end;
    }
    // Turning back early empties the tail of a file that has become too large for its data.
    int turningPoint = (int) Math.min(end, FIRST_UNIT + usedUnits * 3L / 2);
    int hole = firstHole(rover, turningPoint, units);
    if (hole < 0) {
      hole = firstHole(FIRST_UNIT, end, units);
    }
    if (hole >= 0) {
      return hole;
    }
    smallestFailedSearch = units;
    freedSinceFailure = 0;
    return end;
  }

  private int firstHole(int from, int before, int units) {
    for (int start = used.nextClearBit(from); start < before; ) {
      int next = used.nextSetBit(start);
      if (next < 0 || next - start >= units) {
        return start;
      }
      start = used.nextClearBit(next);
    }
    return -1;
  }

  /** Makes the next allocations fill the lowest holes. */
  public void rewind() {
    rover = FIRST_UNIT;
    smallestFailedSearch = Integer.MAX_VALUE;
  }

  /** Marks an extent as used. Returns false if some of it already was. */
  public boolean claim(Extent extent) {
    int start = unitsFor(extent.address());
    int end = unitsFor(extent.end());
    boolean wasFree = used.get(start, end).isEmpty();
    used.set(start, end);
    usedUnits += end - start;
    return wasFree;
  }

  public void free(Extent extent) {
    int units = unitsFor(extent.length());
    int start = unitsFor(extent.address());
    used.clear(start, start + units);
    usedUnits -= units;
    freedSinceFailure += units;
    if (freedSinceFailure > usedUnits / 32) {
      smallestFailedSearch = Integer.MAX_VALUE;
    }
  }

  /** A copy in which the given units are free. */
  public FreeSpace without(BitSet units) {
    BitSet rest = (BitSet) used.clone();
    rest.andNot(units);
    return new FreeSpace(rest);
  }

  public boolean usesTheSameAs(FreeSpace other) {
    return used.equals(other.used);
  }

  public long usedBytes() {
    return (long) usedUnits * UNIT_BYTES;
  }

  /** The size that the file needs, rounded up to a unit. */
  public long endAddress() {
    return (long) endUnit() * UNIT_BYTES;
  }

  private int endUnit() {
    return Math.max(FIRST_UNIT, used.length());
  }

  /** The lengths of alternating free and used stretches. */
  public byte[] encode() {
    ByteWriter out = new ByteWriter();
    int end = FIRST_UNIT;
    for (int start = used.nextSetBit(end); start >= 0; start = used.nextSetBit(end)) {
      int gap = start - end;
      end = used.nextClearBit(start);
      out.varint(gap).varint(end - start);
    }
    return out.varint(0).varint(0).toArray();
  }

  public static FreeSpace decode(ByteReader in, long fileSize) {
    int fileUnits = unitsFor(Math.min(fileSize, (long) MAX_UNITS * UNIT_BYTES));
    BitSet used = new BitSet();
    for (int end = FIRST_UNIT; ; ) {
      int start = end + (int) in.varint(fileUnits - end);
      end = start + (int) in.varint(fileUnits - start);
      if (start == end) {
        in.expectEnd();
        return new FreeSpace(used);
      }
      used.set(start, end);
    }
  }
}
