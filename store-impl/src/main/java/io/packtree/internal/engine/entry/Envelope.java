package io.packtree.internal.engine.entry;

import io.packtree.internal.engine.bytes.Varint;

/**
 * What a stored value has in front of the bytes that the user's serializer wrote. Headers follow
 * their length, which is a zigzag varint.
 */
public enum Envelope {
  NONE(false, 0),
  TIMESTAMP(false, Long.BYTES),
  HEADERS_AND_TIMESTAMP(true, Long.BYTES),
  HEADERS(true, 0);

  public final boolean hasHeaders;
  public final int timestampBytes;

  Envelope(boolean hasHeaders, int timestampBytes) {
    this.hasHeaders = hasHeaders;
    this.timestampBytes = timestampBytes;
  }

  public boolean hasHeaders() {
    return hasHeaders;
  }

  /**
   * Its length in a value that begins with this byte, or -1 if that is unknown or does not tell.
   */
  public int lengthByFirstByte(int firstByte) {
    if (!hasHeaders) {
      return timestampBytes;
    }
    int zigzag = (byte) firstByte;
    return zigzag < 0 ? -1 : 1 + zigzag / 2 + timestampBytes;
  }

  public boolean hasTimestamp() {
    return timestampBytes > 0;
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
