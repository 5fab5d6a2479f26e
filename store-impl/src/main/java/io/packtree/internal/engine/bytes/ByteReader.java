package io.packtree.internal.engine.bytes;

import static io.packtree.internal.engine.bytes.MalformedException.require;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Reads what {@link ByteWriter} wrote, trusting none of it. */
public final class ByteReader {
  private final byte[] bytes;
  private final int length;
  private int at;

  public ByteReader(byte[] bytes, int length) {
    this(bytes, 0, length);
  }

  public ByteReader(byte[] bytes, int start, int end) {
    this.bytes = bytes;
    this.at = start;
    this.length = end;
  }

  public int position() {
    return at;
  }

  public int u8() {
    require(at < length, "a record is cut short");
    return bytes[at++] & 0xFF;
  }

  public int i32() {
    return u8() | u8() << 8 | u8() << 16 | u8() << 24;
  }

  public long varint() {
    long value = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      int next = u8();
      value |= (long) (next & 0x7F) << shift;
      if (next < 0x80) {
        return value;
      }
    }
    throw new MalformedException("a number is too long");
  }

  /** A number from 0 to {@code max}. */
  public long varint(long max) {
    long value = varint();
    require(value >= 0 && value <= max, "a number is out of range");
    return value;
  }

  /** The number of items that follow. Each takes a byte at least, which bounds allocation. */
  public int count() {
    long count = varint();
    require(count >= 0 && count <= length - at, "a count exceeds its record");
    return (int) count;
  }

  public byte[] bytes() {
    int start = skipBytes();
    return Arrays.copyOfRange(bytes, start, at);
  }

  /** Like {@link #bytes}, but only returns where they start. */
  public int skipBytes() {
    int count = count();
    at += count;
    return at - count;
  }

  public void skip(int count) {
    require(count >= 0 && count <= length - at, "a count exceeds its record");
    at += count;
  }

  public String text() {
    return new String(bytes(), StandardCharsets.UTF_8);
  }

  public void expectEnd() {
    require(at == length, "a record has bytes left over");
  }
}
