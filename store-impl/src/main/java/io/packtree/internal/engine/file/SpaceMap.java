package io.packtree.internal.engine.file;

import io.packtree.internal.engine.bytes.ByteReader;
import io.packtree.internal.engine.bytes.ByteWriter;

/** Which parts of a file are in use, one bit a unit. */
public final class SpaceMap {
  public static final int UNIT_BYTES = 128;

  /** 254 GiB. */
  static final int MAX_UNITS = Integer.MAX_VALUE - (1 << 24);

  static final int FIRST_UNIT = Header.RESERVED_BYTES / UNIT_BYTES;

  final Bitmap used = new Bitmap();

  public static int unitsFor(long bytes) {
    return (int) ((bytes + UNIT_BYTES - 1) / UNIT_BYTES);
  }

  /** Marks an extent as used. Returns false if some of it already was. */
  public boolean claim(Extent extent) {
    int start = unitsFor(extent.address());
    int end = unitsFor(extent.end());
    return used.add(start, end) == end - start;
  }

  /** Returns false if some of the extent was free already. */
  public boolean free(Extent extent) {
    int start = unitsFor(extent.address());
    int end = unitsFor(extent.end());
    return used.remove(start, end) == end - start;
  }

  public boolean usesStartOf(Extent extent) {
    int start = unitsFor(extent.address());
    return used.nextMember(start, start + 1) == start;
  }

  public long usedBytes() {
    return (long) used.count() * UNIT_BYTES;
  }

  /** The size that the file needs, rounded up to a unit. */
  public long endAddress() {
    return (long) endUnit() * UNIT_BYTES;
  }

  int endUnit() {
    return Math.max(FIRST_UNIT, used.end());
  }

  public long heapBytes() {
    return used.heapBytes();
  }

  /** The lengths of alternating free and used stretches. */
  public byte[] encode() {
    ByteWriter out = new ByteWriter();
    for (int end = FIRST_UNIT; end < used.end(); ) {
      int start = used.nextMember(end, used.end());
      out.varint(start - end);
      end = used.nextGap(start, used.end());
      out.varint(end - start);
    }
    return out.varint(0).varint(0).toArray();
  }

  public static SpaceMap decode(ByteReader in, long fileSize) {
    int fileUnits = unitsFor(Math.min(fileSize, (long) MAX_UNITS * UNIT_BYTES));
    SpaceMap map = new SpaceMap();
    for (int end = FIRST_UNIT; ; ) {
      int start = end + (int) in.varint(fileUnits - end);
      end = start + (int) in.varint(fileUnits - start);
      if (start == end) {
        in.expectEnd();
        return map;
      }
      map.used.add(start, end);
    }
  }
}
