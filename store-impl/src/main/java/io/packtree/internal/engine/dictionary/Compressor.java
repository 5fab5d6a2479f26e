package io.packtree.internal.engine.dictionary;

import java.util.Arrays;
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

  /** Null if the {@linkplain Entries#isLong long} value is to stay as it is. */
  public byte @Nullable [] compress(
      @Nullable Dictionary dictionary, byte[] value, int from, int to) {
    byte[] compressed = dictionary == null ? null : compressEarly(dictionary, value, from, to);
    if (compressed == null) {
      count(to - from, to - from);
    }
    return compressed;
  }

  /** The same, but a value that stays as it is will come by again, and does not count yet. */
  public byte @Nullable [] compressEarly(Dictionary dictionary, byte[] value, int from, int to) {
    if (failuresInARow < FAILURES_TO_GIVE_UP || failuresInARow % VALUES_A_TRY == 0) {
      byte[] out = to - from <= SCRATCH_BYTES ? SCRATCH.get() : new byte[to - from];
      int length = dictionary.compress(value, from, to, out);
      if (length != Dictionary.NOT_COMPRESSED) {
        failuresInARow = 0;
        count(to - from, length);
        return Arrays.copyOf(out, length);
      }
    }
    failuresInARow++;
    return null;
  }

  private void count(int raw, int stored) {
    rawBytes += raw;
    storedBytes += stored;
  }

  /** What it has met since the last call. */
  public Tally takeTally() {
    Tally tally = new Tally(rawBytes, storedBytes);
    rawBytes = 0;
    storedBytes = 0;
    return tally;
  }
}
