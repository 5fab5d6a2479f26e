package io.packtree.streams;

import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static io.packtree.streams.StoreTestBase.CHANGELOG;
import static io.packtree.streams.TaskFiles.commitAndAwaitCheckpoint;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.query.Position;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A real process, real files and SIGKILL. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class KillTest {
  private static final Map<String, ?> PROPERTIES =
      Map.of(
          "processing.guarantee",
          "exactly_once_v2",
          "packtree.cache.bytes",
          128 << 10,
          "packtree.checkpoint.interval.ms",
          10);

  @TempDir Path directory;

  /** The writes that lead up to a commit. */
  private static void transaction(long offset, BiConsumer<Long, Long> put) {
    SplittableRandom random = new SplittableRandom(offset);
    for (int i = 0; i < 200; i++) {
      put.accept(random.nextLong(5000), random.nextInt(5) == 0 ? null : offset);
    }
  }

  /** Leaves two stores idle after a commit, and keeps a third busy from where it last stood. */
  static final class Child {
    public static void main(String[] arguments) {
      StoreKind kind = StoreKind.valueOf(arguments[0]);
      FakeContext context = new FakeContext(Path.of(arguments[1]), PROPERTIES);
      long round = Long.parseLong(arguments[2]);

      StateStore idle = context.open(kind.create("idle"));
      kind.put(idle, 1, longBytes(round));
      commitAndAwaitCheckpoint(idle, () -> idle.commit(Map.of(CHANGELOG, round)));
      kind.put(idle, 2, longBytes(round));

      StateStore quiet = context.open(kind.create("quiet"));
      commitAndAwaitCheckpoint(quiet, () -> quiet.commit(Map.of(CHANGELOG, 2 * round)));
      commitAndAwaitCheckpoint(quiet, () -> quiet.commit(Map.of(CHANGELOG, 2 * round + 1)));

      StateStore busy = context.open(kind.create("busy"));
      Long resumed = busy.committedOffset(CHANGELOG);
      long first = resumed == null ? 0 : resumed + 1;
      ProcessHandle parent = ProcessHandle.current().parent().orElseThrow();
      for (long offset = first; parent.isAlive(); offset++) {
        context.processing(10 * offset);
        transaction(
            offset,
            (key, value) ->
                kind.put(busy, key, value == null ? null : Arrays.copyOf(longBytes(value), 100)));
        var offsets = Map.of(CHANGELOG, offset);
        if (offset == first + 20) {
          commitAndAwaitCheckpoint(busy, () -> busy.commit(offsets));
        } else {
          busy.commit(offsets);
        }
        if (offset == first + 40) {
          System.out.println("running");
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void aKilledStoreOpensAtOneCommitWithItsOffsetAndPosition(StoreKind kind) throws IOException {
    killRepeatedly(kind, 1);
  }

  @Tag("long")
  @ParameterizedTest
  @EnumSource
  void soDoesOneThatIsKilledAgainAndAgain(StoreKind kind) throws IOException {
    killRepeatedly(kind, 20);
  }

  private void killRepeatedly(StoreKind kind, int rounds) throws IOException {
    FakeContext context = new FakeContext(directory, PROPERTIES);
    Map<Long, Long> model = new TreeMap<>();
    long modelled = -1;
    for (long round = 1; round <= rounds; round++) {
      try (ChildJvm child = new ChildJvm(64, Child.class, kind, directory, round)) {
        child.awaitLine("running");
        assertThatThrownBy(() -> context.open(kind.create("busy")))
            .isInstanceOf(ProcessorStateException.class)
            .hasMessageContaining("already open in another process");
      }

      StateStore busy = context.open(kind.create("busy"));
      long offset = busy.committedOffset(CHANGELOG);
      assertThat(offset).isGreaterThan(modelled);
      while (modelled < offset) {
        transaction(++modelled, (key, value) -> model.compute(key, (k, v) -> value));
      }
      assertThat(kind.contents(busy)).isEqualTo(model);
      assertThat(busy.getPosition())
          .isEqualTo(Position.emptyPosition().withComponent(FakeContext.INPUT, 0, 10 * offset));
      busy.close();

      StateStore idle = context.open(kind.create("idle"));
      assertThat(idle.committedOffset(CHANGELOG)).isEqualTo(round);
      assertThat(kind.contents(idle)).isEqualTo(Map.of(1L, round));
      idle.close();

      StateStore quiet = context.open(kind.create("quiet"));
      assertThat(quiet.committedOffset(CHANGELOG)).isEqualTo(2 * round + 1);
      quiet.close();
    }
  }
}
