package io.packtree.internal.engine.file;

/** Someone else has the store's directory open. */
public final class LockedException extends StorageException {
  private static final long serialVersionUID = 1;

  LockedException(String message) {
    super(message);
  }
}
