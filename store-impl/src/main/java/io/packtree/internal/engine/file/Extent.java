package io.packtree.internal.engine.file;

import io.packtree.internal.engine.bytes.ByteReader;
import io.packtree.internal.engine.bytes.ByteWriter;
import io.packtree.internal.engine.bytes.MalformedException;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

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
    long address = in.varint(SpaceMap.MAX_UNITS) * SpaceMap.UNIT_BYTES;
    MalformedException.require(address >= Header.RESERVED_BYTES, "a pointer aims at the header");
    return new Extent(address, (int) in.varint(Integer.MAX_VALUE / 2), in.i32());
  }

  public void writeTo(ByteWriter out) {
    out.varint(address / SpaceMap.UNIT_BYTES).varint(length).i32(checksum);
  }

  /** The room of this extent and one that directly follows it, or null if it lies elsewhere. */
  public @Nullable Extent joinedWith(Extent next) {
    long joined = next.end() - address;
    return isFollowedBy(next) && joined < 1 << 30 ? new Extent(address, (int) joined, 0) : null;
  }

  boolean adjoins(Extent other) {
    return isFollowedBy(other) || other.isFollowedBy(this);
  }

  /** Whether the other starts in the unit after this one's last. */
  private boolean isFollowedBy(Extent next) {
    return SpaceMap.unitsFor(end()) == SpaceMap.unitsFor(next.address);
  }

  public long end() {
    return address + length;
  }
}
