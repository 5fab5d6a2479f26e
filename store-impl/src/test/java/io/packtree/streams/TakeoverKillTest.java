package io.packtree.streams;

import static io.packtree.streams.RecoveryTestBase.Context.NAMES_A_CHANGELOG;
import static io.packtree.streams.RecoveryTestBase.Context.SAYS_THERE_IS_NONE;
import static io.packtree.streams.StoreTestBase.CHANGELOG;
import static org.apache.kafka.streams.DslStoreFormat.PLAIN;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.apache.kafka.streams.processor.StateStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.rocksdb.NativeLibraryLoader;

/** One kill meets many takeovers, each on a thread of its own and each at another step. */
class TakeoverKillTest {
  private static final int THREADS = 12;
  private static final int TASKS = 3 * THREADS;
  private static final List<Shape> SHAPES = List.of(Shape.KEY_VALUE, Shape.WINDOWS);
  private static final String UNDER_WAY = "under way";

  @TempDir Path directory;

  private static Shape shapeOf(int task) {
    return SHAPES.get(task % SHAPES.size());
  }

  private static boolean isLogged(int task) {
    return task / SHAPES.size() % 2 == 0;
  }

  private static StateStore open(Path round, int task) {
    return shapeOf(task)
        .openOnPackTree(
            round.resolve("0_" + task),
            PLAIN,
            isLogged(task) ? NAMES_A_CHANGELOG : SAYS_THERE_IS_NONE,
            CommitTest.EXACTLY_ONCE);
  }

  @Test
  void aKillAtAnyStepLosesNothing() throws IOException {
    List<List<String>> contents = new ArrayList<>();
    for (Shape shape : SHAPES) {
      StateStore store =
          shape.openOnRocksDb(Files.createDirectory(directory.resolve(shape.name())), PLAIN);
      shape.write(store, 1, 1_500);
      store.commit(Map.of(CHANGELOG, 7L));
      contents.add(shape.contentsAndClose(store));
    }

    int interrupted = 0;
    for (int kill = 0; interrupted < THREADS; kill++) {
      assertThat(kill).as("kills, to interrupt enough takeovers").isLessThan(20);
      Path round = Files.createDirectory(directory.resolve("round" + kill));
      for (int task = 0; task < TASKS; task++) {
        TaskFiles.copy(directory.resolve(shapeOf(task).name()), round.resolve("0_" + task));
      }
      try (ChildJvm child = new ChildJvm(128, TakeoverKillTest.class, round)) {
        child.awaitLine(UNDER_WAY);
      }

      for (int task = 0; task < TASKS; task++) {
        Path files = round.resolve("0_" + task);
        interrupted += Files.exists(files.resolve("packtree/store/takeover")) ? 1 : 0;
        StateStore store = open(round, task);
        assertThat(store.committedOffset(CHANGELOG)).isEqualTo(isLogged(task) ? (Long) 7L : null);
        assertThat(shapeOf(task).contentsAndClose(store))
            .isEqualTo(contents.get(task % SHAPES.size()));
        assertThat(TaskFiles.list(files))
            .noneMatch(file -> file.toString().matches(".*\\.(sst|old1)"));
      }
    }
  }

  public static void main(String[] arguments) throws InterruptedException, IOException {
    Path round = Path.of(arguments[0]);
    // A killed process would leave RocksDB's native library in the temporary directory.
    NativeLibraryLoader.getInstance().loadLibrary(round.toString());
    CountDownLatch done = new CountDownLatch(THREADS);
    for (int thread = 0; thread < THREADS; thread++) {
      int first = thread;
      new Thread(
              () -> {
                for (int task = first; task < TASKS; task += THREADS) {
                  open(round, task).close();
                  done.countDown();
                }
              })
          .start();
    }
    done.await();
    System.out.println(UNDER_WAY);
  }
}
