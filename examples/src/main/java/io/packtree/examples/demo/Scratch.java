package io.packtree.examples.demo;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CountDownLatch;
import org.apache.commons.io.file.PathUtils;

/**
 * A temporary directory that is deleted after Ctrl-C too. Deleting it under a running broker would
 * halt the JVM halfway, so the thread that made it is interrupted, and left to close things in
 * order.
 */
final class Scratch implements AutoCloseable {
  private final Path directory = Files.createTempDirectory("packtree-demo");
  private final CountDownLatch deleted = new CountDownLatch(1);

  Scratch() throws IOException {
    Thread owner = Thread.currentThread();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> unwind(owner)));
  }

  Path resolve(String name) {
    return directory.resolve(name);
  }

  @Override
  public void close() throws IOException {
    try {
      PathUtils.deleteDirectory(directory);
    } finally {
      deleted.countDown();
    }
  }

  private void unwind(Thread owner) {
    if (deleted.getCount() == 0) {
      return;
    }
    owner.interrupt();
    try {
      if (!deleted.await(30, SECONDS)) {
        System.err.println("The demo did not stop in time, and left its files in " + directory);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
