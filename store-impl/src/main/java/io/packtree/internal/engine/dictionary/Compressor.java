package io.packtree.internal.engine.dictionary;

import io.packtree.codecs.internal.values.Precedent;
import io.packtree.internal.engine.entry.Entries;
import org.jspecify.annotations.Nullable;

/**
 * Compresses values and keeps score. While they do not shrink, it tries only a few. For one thread.
 */
public final class Compressor {
  private static final int FAILURES_TO_GIVE_UP = 32;

  /** A prime, so that it does not keep meeting the same kind in a mix of records. */
  private static final int VALUES_A_TRY = 31;

  private static final int SCRATCH_BYTES = 16 << 10;
  private static final ThreadLocal<byte[]> SCRATCH =
      ThreadLocal.withInitial(() -> new byte[SCRATCH_BYTES]);

  private long failuresInARow;
  private long rawBytes;
  private long storedBytes;

  /** Compresses an entry's {@linkplain Entries#isLong long} value in place, if that pays. */
  public void compress(
      Dictionary dictionary, Entries entries, int index, @Nullable Precedent earlier) {
    int at = entries.valueAt(index);
    int rawLength = entries.valueLength(index);
    byte[] out = roomFor(rawLength);
    int length = compress(dictionary, entries.data(), at, at + rawLength, earlier, out);
    if (length < rawLength) {
      entries.setValue(index, out, length, true);
    }
  }

  /** Returns the length of the result, which is the value's own if it is to stay as it is. */
  public int compress(
      Dictionary dictionary,
      byte[] value,
      int from,
      int to,
      @Nullable Precedent earlier,
      byte[] out) {
    int length = Dictionary.NOT_COMPRESSED;
    if (failuresInARow < FAILURES_TO_GIVE_UP || failuresInARow % VALUES_A_TRY == 0) {
      length = dictionary.compress(value, from, to, earlier, out);
    }
    failuresInARow = length == Dictionary.NOT_COMPRESSED ? failuresInARow + 1 : 0;
    length = length == Dictionary.NOT_COMPRESSED ? to - from : length;
    rawBytes += to - from;
    storedBytes += length;
    return length;
  }

  /** For the result of compressing so many bytes. It is valid until the thread's next call. */
  public static byte[] roomFor(int bytes) {
    return bytes <= SCRATCH_BYTES ? SCRATCH.get() : new byte[bytes];
  }

  /** What it has met since the last call. */
  public Tally takeTally() {
    Tally tally = new Tally(rawBytes, storedBytes);
    rawBytes = 0;
    storedBytes = 0;
    return tally;
  }
}
