package io.packtree.internal.engine.bytes;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Builds a record that {@link ByteReader} takes apart. */
public final class ByteWriter {
  private byte[] bytes;
  private int length;

  public ByteWriter() {
    this(256);
  }

  public ByteWriter(int expectedBytes) {
    bytes = new byte[expectedBytes];
  }

  public ByteWriter u8(int value) {
    reserve(1);
    bytes[length++] = (byte) value;
    return this;
  }

  public ByteWriter i32(int value) {
    return u8(value).u8(value >> 8).u8(value >> 16).u8(value >> 24);
  }

  /** Seven bits a byte, lowest first. Negative numbers take ten bytes. */
  public ByteWriter varint(long value) {
    for (; (value & ~0x7FL) != 0; value >>>= 7) {
      u8((int) value | 0x80);
    }
    return u8((int) value);
  }

  /** The length, then the bytes. */
  public ByteWriter bytes(byte[] value) {
    return varint(value.length).raw(value, 0, value.length);
  }

  public ByteWriter raw(byte[] from, int start, int end) {
    reserve(end - start);
    System.arraycopy(from, start, bytes, length, end - start);
    length += end - start;
    return this;
  }

  public int length() {
    return length;
  }

  public ByteWriter text(String value) {
    return bytes(value.getBytes(StandardCharsets.UTF_8));
  }

  public byte[] toArray() {
    return Arrays.copyOf(bytes, length);
  }

  private void reserve(int more) {
    if (length + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(2 * bytes.length, length + more));
    }
  }
}
