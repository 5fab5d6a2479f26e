package io.packtree.cli;

import io.packtree.internal.state.FileTrees;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A new directory that is deleted when it is closed or the command is interrupted. */
final class Scratch implements Closeable {
  final Path path;
  private final Thread onExit = new Thread(this::delete);
  private boolean isGone;

  Scratch(Path parent, String prefix) throws IOException {
    path = Files.createTempDirectory(parent, prefix);
    Runtime.getRuntime().addShutdownHook(onExit);
  }

  /** Keeps it under another name, which must be free. Never after deleting has begun. */
  synchronized void keepAs(Path name) throws IOException {
    if (isGone) {
      throw new IOException("The command was interrupted");
    }
    Files.move(path, name);
    isGone = true;
  }

  private synchronized void delete() {
    try {
      if (!isGone) {
        isGone = true;
        FileTrees.delete(path);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    delete();
    try {
      Runtime.getRuntime().removeShutdownHook(onExit);
    } catch (IllegalStateException exiting) {
      // The hook has nothing left to do.
    }
  }
}
