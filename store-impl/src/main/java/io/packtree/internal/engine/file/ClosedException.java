package io.packtree.internal.engine.file;

/** The store, or the snapshot being read, is no longer open. */
public final class ClosedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public ClosedException(String message) {
    super(message);
  }
}
