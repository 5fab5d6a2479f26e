package io.packtree.internal.leaf;

/** What a stored value has in front of the bytes that the user's serializer wrote. */
public enum Envelope {
  NONE(0),
  TIMESTAMP(Long.BYTES),
  /** The length of the headers as a zigzag varint, the headers, and a timestamp. */
  HEADERS_AND_TIMESTAMP(1 + Long.BYTES);

  private final int shortest;

  Envelope(int shortest) {
    this.shortest = shortest;
  }

  /** Its length in every row of some {@link Columns}, or -1 if their descriptors do not tell. */
  int lengthInColumns(byte[] bytes, int at) {
    return this != HEADERS_AND_TIMESTAMP || Columns.startsWithZeroByte(bytes, at) ? shortest : -1;
  }

  /** Its length in one value; more than the value's own if that is cut short. */
  long lengthIn(byte[] bytes, int at, int end) {
    if (this != HEADERS_AND_TIMESTAMP) {
      return shortest;
    }
    if (!Varint.isWellFormed(bytes, at, end)) {
      return Long.MAX_VALUE;
    }
    long zigzag = Varint.read(bytes, at);
    return Varint.size(zigzag) + Math.min(zigzag >>> 1, Integer.MAX_VALUE) + Long.BYTES;
  }
}
