package io.packtree.internal.leaf;

/**
 * What a stored value has in front of the bytes that the user's serializer wrote. Headers follow
 * their length, which is a zigzag varint.
 */
public enum Envelope {
  NONE(false, 0),
  TIMESTAMP(false, Long.BYTES),
  HEADERS_AND_TIMESTAMP(true, Long.BYTES),
  HEADERS(true, 0);

  final boolean hasHeaders;
  final int timestampBytes;

  Envelope(boolean hasHeaders, int timestampBytes) {
    this.hasHeaders = hasHeaders;
    this.timestampBytes = timestampBytes;
  }

  public boolean hasHeaders() {
    return hasHeaders;
  }

  public boolean hasTimestamp() {
    return timestampBytes > 0;
  }

  /** Its length in every row of some {@link Columns}, or -1 if their descriptors do not tell. */
  int lengthInColumns(byte[] bytes, int at) {
    if (!hasHeaders) {
      return timestampBytes;
    }
    int zigzag = (byte) Columns.firstByte(bytes, at);
    return zigzag < 0 ? -1 : 1 + zigzag / 2 + timestampBytes;
  }

  /** Its length in one value; more than the value's own if that is cut short. */
  public long lengthIn(byte[] bytes, int at, int end) {
    if (!hasHeaders) {
      return timestampBytes;
    }
    if (!Varint.isWellFormed(bytes, at, end)) {
      return Long.MAX_VALUE;
    }
    long zigzag = Varint.read(bytes, at);
    return Varint.size(zigzag) + Math.min(zigzag >>> 1, Integer.MAX_VALUE) + timestampBytes;
  }
}
