package io.packtree.internal.state.rocksdb;

/** RocksDB's state cannot be copied. The message completes "because". */
final class UnreadableException extends Exception {
  private static final long serialVersionUID = 1;

  UnreadableException(String reason) {
    super(reason);
  }

  UnreadableException(String reason, Throwable cause) {
    super(reason, cause);
  }
}
