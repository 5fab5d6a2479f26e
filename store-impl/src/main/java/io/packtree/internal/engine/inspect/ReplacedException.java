package io.packtree.internal.engine.inspect;

import io.packtree.internal.engine.file.ReadOnlyDisk;
import io.packtree.internal.engine.file.StorageException;
import io.packtree.internal.engine.file.StoreFile;

/** A running store has outrun its reader. Nothing is wrong with its file. */
public final class ReplacedException extends StorageException {
  private static final long serialVersionUID = 1;

  ReplacedException(ReadOnlyDisk disk) {
    this(
        disk.describe(StoreFile.NAME)
            + " had its checkpoint replaced again and again: its application writes faster than"
            + " this command reads. Try a faster disk for the copy, or a quieter time.");
  }

  public ReplacedException(String message) {
    super(message);
  }
}
