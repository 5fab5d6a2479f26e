package io.packtree.internal.state;

import io.packtree.internal.file.Disk;
import java.io.IOException;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.internals.InternalProcessorContext;
import org.jspecify.annotations.Nullable;

/**
 * Whether a store can be rebuilt from a changelog, which decides if its files may ever be deleted.
 * The public API does not say, so we ask the runtime's own context. Where that does not answer,
 * what commits have shown is kept in an empty file beside the data, out of reach of damage to it.
 */
enum Changelog {
  /** Streams has named it. */
  NAMED,
  /** Streams has named it, but the files were written without one. */
  ADDED,
  /** The last commit came with offsets. */
  SEEN,
  ABSENT,
  UNKNOWN;

  private static final String SEEN_MARK = "logged";
  private static final String ABSENT_MARK = "unlogged";

  static Changelog of(StateStoreContext context, String store, Disk disk) throws IOException {
    Changelog answer = ask(context, store);
    if (answer == NAMED) {
      return disk.exists(ABSENT_MARK) ? ADDED : NAMED;
    }
    return disk.exists(ABSENT_MARK) ? ABSENT : disk.exists(SEEN_MARK) ? SEEN : answer;
  }

  private static Changelog ask(StateStoreContext context, String store) {
    try {
      if (context instanceof InternalProcessorContext<?, ?> runtime) {
        return runtime.changelogFor(store) == null ? ABSENT : NAMED;
      }
      return UNKNOWN;
    } catch (LinkageError | RuntimeException e) {
      return UNKNOWN;
    }
  }

  /** Null unless Streams has named it. */
  @Nullable String topic(StateStoreContext context, String store) {
    return isNamed() ? ((InternalProcessorContext<?, ?>) context).changelogFor(store) : null;
  }

  boolean isNamed() {
    return this == NAMED || this == ADDED;
  }

  boolean exists() {
    return isNamed() || this == SEEN;
  }

  /** What is known once the files have been found fit for use, or replaced. */
  Changelog afterRecovery(Disk disk) throws IOException {
    if (this == ADDED) {
      disk.delete(ABSENT_MARK);
      disk.syncNames();
      return NAMED;
    }
    return this == ABSENT && !disk.exists(ABSENT_MARK) ? UNKNOWN.afterCommit(false, disk) : this;
  }

  /** What is known after a commit with or without offsets. */
  Changelog afterCommit(boolean hadOffsets, Disk disk) throws IOException {
    Changelog shown = hadOffsets ? SEEN : ABSENT;
    if (this == NAMED || this == shown) {
      return this;
    }
    disk.open(hadOffsets ? SEEN_MARK : ABSENT_MARK).close();
    disk.delete(hadOffsets ? ABSENT_MARK : SEEN_MARK);
    disk.syncNames();
    return shown;
  }
}
