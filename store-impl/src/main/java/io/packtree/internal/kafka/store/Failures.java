package io.packtree.internal.kafka.store;

import io.packtree.internal.engine.file.ClosedException;
import io.packtree.internal.engine.file.StorageException;
import java.io.IOException;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.errors.ProcessorStateException;

/** Turns the engine's exceptions into those that Streams and its users expect. */
final class Failures {
  private Failures() {}

  static RuntimeException translate(String store, Exception failure) {
    if (failure instanceof ClosedException) {
      return new InvalidStateStoreException(failure.getMessage() + " (store " + store + ")");
    }
    if (failure instanceof RuntimeException unchecked && !(failure instanceof StorageException)) {
      return unchecked;
    }
    String detail =
        failure instanceof IOException ? "Cannot use its files: " + failure : failure.getMessage();
    // Streams' wrappers use the message as a format string.
    return new ProcessorStateException(
        ("Store " + store + ": " + detail).replace('%', '_'), failure);
  }
}
