package io.packtree.internal.file;

import java.util.zip.CRC32C;

/**
 * Bytes in the file, with their checksum. Keeping that in the pointer and not beside the bytes also
 * exposes lost and misplaced writes.
 */
public record Extent(long address, int length, int checksum) {
  public static int checksum(byte[] bytes, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }

  public static Extent readFrom(ByteReader in) {
    long address = in.varint(FreeSpace.MAX_UNITS) * FreeSpace.UNIT_BYTES;
    MalformedException.require(address >= Header.RESERVED_BYTES, "a pointer aims at the header");
    return new Extent(address, (int) in.varint(Integer.MAX_VALUE / 2), in.i32());
  }

  public void writeTo(ByteWriter out) {
    out.varint(address / FreeSpace.UNIT_BYTES).varint(length).i32(checksum);
  }

  /** Whether one starts in the unit after the other's last. */
  boolean adjoins(Extent other) {
    return FreeSpace.unitsFor(other.end()) == FreeSpace.unitsFor(address)
        || FreeSpace.unitsFor(end()) == FreeSpace.unitsFor(other.address);
  }

  public long end() {
    return address + length;
  }
}
