package io.packtree.cli;

import io.packtree.internal.kafka.directory.FileTrees;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A new directory that is deleted when it is closed or the command is interrupted. */
final class TemporaryDirectory implements Closeable {
  private static final int TRIES_ON_EXIT = 10;

  final Path path;
  private final Thread onExit = new Thread(this::deleteOnExit);
  private boolean isGone;

  TemporaryDirectory(Path parent, String prefix) throws IOException {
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

  private synchronized void delete() throws IOException {
    if (!isGone) {
      isGone = true;
      FileTrees.delete(path);
    }
  }

  /** The command goes on meanwhile, and may add files until the JVM halts. */
  private synchronized void deleteOnExit() {
    for (int tries = 0; !isGone && tries < TRIES_ON_EXIT; tries++) {
      try {
        FileTrees.delete(path);
        isGone = true;
      } catch (IOException | UncheckedIOException e) {
        // Nobody is left to tell, and the manual says that such a directory may be deleted.
      }
    }
    isGone = true;
  }

  synchronized boolean isGone() {
    return isGone;
  }

  @Override
  public void close() throws IOException {
    delete();
    try {
      Runtime.getRuntime().removeShutdownHook(onExit);
    } catch (IllegalStateException exiting) {
      // The hook has nothing left to do.
    }
  }
}
