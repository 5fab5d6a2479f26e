package io.packtree.internal.engine.live;

import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.policy.Effort;
import io.packtree.internal.engine.policy.Policy;

/**
 * How a store is being used. Calls only count here; {@link #review} draws the conclusions. Guarded
 * by the store's lock.
 */
public final class Usage {
  /** Reads matter if there is one for so many writes: a scan then costs what those writes do. */
  private static final int WRITES_A_READ = 64;

  /** How many small calls come between two reviews. */
  private static final int PERIOD = 4096;

  /** One put in so many looks whether it replaces an entry. Four are needed for a conclusion. */
  private static final int PUTS_A_SAMPLE = 256;

  // Since the last review.
  public int gets;
  public int scans;
  private int writes;
  public int sampledOverwrites;
  private int longValues;
  private long writtenEffort;
  private long restoredEffort;
  private long editedBytes;
  private long editedLongBytes;

  private long effortBetweenReviews;

  private long earlierWrites;
  private long earlierReads;
  private final Balance unreadInserts = new Balance(4 * PUTS_A_SAMPLE, 0);
  private final Balance unscannedWrites = new Balance(8 * PERIOD, 2);
  private final Balance excessOfLongValues = new Balance(PUTS_A_SAMPLE, 0);

  /** A sum that stays between 0 and twice its threshold, and so forgets. */
  private static final class Balance {
    private final long threshold;
    private long sum;

    Balance(long threshold, int thresholdsAtFirst) {
      this.threshold = threshold;
      this.sum = thresholdsAtFirst * threshold;
    }

    void add(long more) {
      sum = Math.max(0, Math.min(2 * threshold, sum + more));
    }

    boolean isHigh() {
      return sum >= threshold;
    }
  }

  /**
   * The calls between two reviews.
   *
   * @param readEffort what they have spent on each run
   * @param restoredEffort that part of the written effort
   */
  public record Period(
      long readEffort,
      long writtenEffort,
      long restoredEffort,
      long editedBytes,
      long editedLongBytes) {}

  public void noteWrite(byte[] key, byte[] value) {
    writes++;

    longValues += Entries.isLong(value.length) ? 1 : 0;
    writtenEffort += Effort.of(1, key.length + value.length);
  }

  public void noteRestored(byte[] key, byte[] value) {
    noteWrite(key, value);
    restoredEffort += Effort.of(1, key.length + value.length);
  }

  public void noteRangeDeletion(long effort) {
    writes++;
    writtenEffort += effort;
    reviewWithin(0);
  }

  /** Brings the next review forward, to the first write after so much effort. */
  public void reviewWithin(long effort) {
    effortBetweenReviews = Math.min(effortBetweenReviews, effort);
  }

  /** For an entry that went straight into the main tree. */
  public void noteEdit(byte[] key, byte[] value) {
    editedBytes += key.length + value.length;
    editedLongBytes += Entries.isLong(value.length) ? value.length : 0;
  }

  public boolean isDueForReview() {
    return ((effortBetweenReviews - writtenEffort) | (PERIOD - gets - scans)) < 0;
  }

  /** The next review is due after {@link #PERIOD} small calls, or sooner for a small stage. */
  public Period review(long stageBytes) {
    effortBetweenReviews = Math.min(Effort.of(PERIOD, 0), stageBytes / 16);
    long readEffort =
        (long) gets * Policy.GET_EFFORT_A_RUN + (long) scans * Policy.SCAN_EFFORT_A_RUN;
    unreadInserts.add(
        writes - 2L * PUTS_A_SAMPLE * sampledOverwrites - (long) WRITES_A_READ * (gets + scans));
    unscannedWrites.add(writes - (long) WRITES_A_READ * scans);
    excessOfLongValues.add(2L * longValues - writes);
    Period period =
        new Period(readEffort, writtenEffort, restoredEffort, editedBytes, editedLongBytes);
    earlierWrites += writes;
    earlierReads += gets + scans;
    gets = 0;
    scans = 0;
    writes = 0;
    sampledOverwrites = 0;
    longValues = 0;
    writtenEffort = 0;
    restoredEffort = 0;
    editedBytes = 0;
    editedLongBytes = 0;
    return period;
  }

  /** Puts, removals and restored entries so far. */
  public long allWrites() {
    return earlierWrites + writes;
  }

  /** Gets and scans up to the last review. */
  public long allReads() {
    return earlierReads;
  }

  /** Whether most writes add a key, and next to nothing reads. */
  public boolean isLoading() {
    return unreadInserts.isHigh();
  }

  public boolean samplesNextPut() {
    return allWrites() % PUTS_A_SAMPLE == 0;
  }

  public boolean isScanned() {
    return !unscannedWrites.isHigh();
  }

  public boolean writesMostlyLongValues() {
    return excessOfLongValues.isHigh();
  }
}
