package io.packtree.streams;

import static org.awaitility.Awaitility.await;

import io.packtree.internal.kafka.store.AbstractStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.kafka.streams.processor.StateStore;

/** What tests do to a task's directory behind its stores' backs. */
final class TaskFiles {
  private TaskFiles() {}

  static Path dataFile(Path task, String store) {
    return task.resolve("packtree").resolve(store).resolve("data.packtree");
  }

  /** The regular files in and below a directory, sorted. */
  static List<Path> list(Path directory) throws IOException {
    try (Stream<Path> files = Files.walk(directory)) {
      return files.filter(Files::isRegularFile).sorted().toList();
    }
  }

  /** What a kill would leave at this moment, given that no checkpoint is under way. */
  static Path copy(Path task, Path to) throws IOException {
    try (Stream<Path> files = Files.walk(task)) {
      for (Path file : files.toList()) {
        Files.copy(file, to.resolve(task.relativize(file)));
      }
    }
    return to;
  }

  /** Waits until the background thread has written out a commit. */
  static void commitAndAwaitCheckpoint(StateStore store, Runnable commit) {
    AbstractStore ours = (AbstractStore) store;
    long before = ours.statistics().checkpoints();
    commit.run();
    eventually(() -> ours.statistics().checkpoints() > before);
  }

  static void eventually(Callable<Boolean> condition) {
    await()
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(5))
        .atMost(Duration.ofMinutes(1))
        .until(condition);
  }
}
