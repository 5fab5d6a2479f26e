package io.packtree.cli;

import io.packtree.internal.engine.entry.Envelope;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A stored value, taken apart.
 *
 * @param timestampMs {@link Times#NONE} without one
 * @param payload what the application's serializer wrote
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
record Value(List<Header> headers, long timestampMs, byte[] payload) {
  record Header(byte[] name, byte @Nullable [] value) {}

  /** A store takes any bytes. Those that lack their envelope are all payload. */
  static Value of(byte[] stored, Envelope envelope) {
    ByteBuffer in = ByteBuffer.wrap(stored);
    try {
      List<Header> headers = envelope.hasHeaders() ? readHeaders(in) : List.of();
      long timestampMs = envelope.hasTimestamp() ? in.getLong() : Times.NONE;
      return new Value(
          headers, timestampMs, in.position() == 0 ? stored : take(in, in.remaining()));
    } catch (BufferUnderflowException e) {
      return new Value(List.of(), Times.NONE, stored);
    }
  }

  private static List<Header> readHeaders(ByteBuffer value) {
    ByteBuffer in = ByteBuffer.wrap(take(value, zigzag(value)));
    List<Header> headers = new ArrayList<>();
    for (int count = in.hasRemaining() ? zigzag(in) : 0; count > 0; count--) {
      byte[] name = take(in, zigzag(in));
      int length = zigzag(in);
      headers.add(new Header(name, length == -1 ? null : take(in, length)));
    }
    return headers;
  }

  private static int zigzag(ByteBuffer in) {
    int bits = 0;
    for (int shift = 0; shift < Integer.SIZE; shift += 7) {
      byte next = in.get();
      bits |= (next & 0x7F) << shift;
      if (next >= 0) {
        return (bits >>> 1) ^ -(bits & 1);
      }
    }
    throw new BufferUnderflowException();
  }

  private static byte[] take(ByteBuffer in, int length) {
    if (length < 0 || length > in.remaining()) {
      throw new BufferUnderflowException();
    }
    byte[] bytes = new byte[length];
    in.get(bytes);
    return bytes;
  }
}
