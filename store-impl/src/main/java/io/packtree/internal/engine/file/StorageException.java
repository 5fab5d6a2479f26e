package io.packtree.internal.engine.file;

/** The store's files cannot be used as asked. The message names the file and the remedy. */
public class StorageException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public StorageException(String message) {
    super(message);
  }

  public StorageException(String message, Throwable cause) {
    super(message, cause);
  }
}
