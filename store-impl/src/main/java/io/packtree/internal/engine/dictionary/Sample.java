package io.packtree.internal.engine.dictionary;

import io.packtree.internal.engine.entry.Entries;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Long values to train a dictionary on, in the order in which they were met. */
public final class Sample {
  /** The start of a large value says enough about it, and leaves room for others. */
  private static final int LONGEST_BYTES = 8 << 10;

  private static final int OVERHEAD_BYTES_A_VALUE = 24;

  /** The last part is held back, to judge dictionaries by values that they have not seen. */
  private static final int PART_TO_JUDGE_BY = 6;

  /** A dictionary has to leave at most this share of the raw bytes. */
  private static final double WORST_SHARE = 0.8;

  /** And at most this share of what the present one leaves. */
  private static final double WORST_SHARE_OF_PRESENT = 0.95;

  /** If a small dictionary leaves more, the time for a large one is saved. */
  private static final double HOPELESS_SHARE = 0.95;

  private static final int TRIAL_BYTES = 4 << 10;

  private final List<byte[]> values = new ArrayList<>();
  private final long wantedBytes;
  private long bytes;

  /**
   * A new dictionary.
   *
   * @param share what it can be expected to leave of the raw bytes
   */
  public record Trained(Dictionary dictionary, double share) {}

  public Sample(long wantedBytes) {
    this.wantedBytes = wantedBytes;
  }

  /** Copies the value, if it is {@linkplain Entries#isLong long}. */
  public void add(byte[] value) {
    if (!Entries.isLong(value.length)) {
      return;
    }
    int length = (int) Math.min(value.length, Math.min(LONGEST_BYTES, wantedBytes / 8));
    values.add(Arrays.copyOf(value, length));
    bytes += length;
  }

  public boolean isFull() {
    return bytes >= wantedBytes;
  }

  public long heapBytes() {
    return bytes + (long) OVERHEAD_BYTES_A_VALUE * values.size();
  }

  /** Null unless the result is worth having, and clearly better than the present dictionary. */
  public @Nullable Trained train(int id, int mostBytes, @Nullable Dictionary present) {
    int learned = values.size() - values.size() / PART_TO_JUDGE_BY;
    List<byte[]> lessons = values.subList(0, learned);
    List<byte[]> exam = values.subList(learned, values.size());
    // A store that yields a short sample has few long values, and they cannot pay for much.
    int allowedBytes = (int) Math.min(mostBytes, bytes / 2);
    if (exam.isEmpty() || allowedBytes < TRIAL_BYTES) {
      return null;
    }
    double presentShare = present == null ? 1 : shareOf(present, exam);
    if (presentShare > HOPELESS_SHARE && allowedBytes > TRIAL_BYTES && isHopeless(lessons, exam)) {
      return null;
    }
    Dictionary candidate = Dictionary.train(id, lessons, allowedBytes);
    double share = shareOf(candidate, exam);
    return share <= Math.min(WORST_SHARE, WORST_SHARE_OF_PRESENT * presentShare)
        ? new Trained(candidate, share)
        : null;
  }

  private boolean isHopeless(List<byte[]> lessons, List<byte[]> exam) {
    long stride = Math.max(1, bytes / (8 * TRIAL_BYTES));
    List<byte[]> few = new ArrayList<>();
    for (long i = 0; i < lessons.size(); i += stride) {
      few.add(lessons.get((int) i));
    }
    return shareOf(Dictionary.train(0, few, TRIAL_BYTES), exam) > HOPELESS_SHARE;
  }

  private static double shareOf(Dictionary dictionary, List<byte[]> exam) {
    Compressor compressor = new Compressor();

    exam.forEach(
        value ->
            compressor.compress(
                dictionary, value, 0, value.length, null, Compressor.roomFor(value.length)));
    return compressor.takeTally().share();
  }
}
