package io.packtree.internal.kafka.rocksdb;

/** RocksDB's state cannot be copied. The message completes "because". */
public final class UnreadableException extends Exception {
  private static final long serialVersionUID = 1;

  public UnreadableException(String reason) {
    super(reason);
  }

  public UnreadableException(String reason, Throwable cause) {
    super(reason, cause);
  }
}
