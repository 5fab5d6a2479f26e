package io.packtree.internal.engine.checkpoint;

/**
 * What a commit says besides its data.
 *
 * @param metadata what the layer above wants kept atomically with the data
 * @param timeMs when the commit was made, by the wall clock
 */
@SuppressWarnings("ArrayRecordComponent") // Compared by identity, and never changed.
public record Commit(byte[] metadata, long timeMs) {
  /** The last commit of a new file. */
  static final Commit NONE = new Commit(new byte[0], 0);

  @SuppressWarnings("ReferenceEquality")
  public boolean exists() {
    return this != NONE;
  }
}
