package io.packtree.internal.engine.dictionary;

/** The bytes of some long values as they were written, and as they are stored. */
public record Tally(long rawBytes, long storedBytes) {
  public static final Tally ZERO = new Tally(0, 0);

  public Tally plus(Tally more) {
    return new Tally(rawBytes + more.rawBytes, storedBytes + more.storedBytes);
  }

  /** Stored bytes for each raw one. */
  public double share() {
    return (double) storedBytes / rawBytes;
  }
}
