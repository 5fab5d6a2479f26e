package io.packtree.streams;

import static io.packtree.streams.Notebook.GET;
import static io.packtree.streams.Notebook.INPUT;
import static io.packtree.streams.Notebook.STORE;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An expiring store whose input offsets are set back, and the stream time with them. */
class ResetTest extends TaskTestBase {
  private static final long HOUR_MS = 3_600_000;

  private final List<Long> answers = new ArrayList<>();
  private final long presentMs = System.currentTimeMillis() - HOUR_MS;
  private final long pastMs = presentMs - 10 * HOUR_MS;

  private void runAndReset(String guarantee) throws IOException {
    properties.put("processing.guarantee", guarantee);
    var store = PackTreeStores.expiringStore(STORE, Duration.ofHours(1), LONGS, LONGS);
    start(() -> Notebook.topology(store, answers));
    for (long count = 1; count <= 3; count++) {
      send(pastMs, 1, GET);
      send(pastMs, 1, count);
    }
    send(pastMs, 3, 30);
    send(presentMs, 2, 20);
    task.stop();
    task.resetOffsets();
  }

  @ParameterizedTest(name = "{0}, disk lost: {1}")
  @CsvSource({
    "at_least_once,false",
    "at_least_once,true",
    "exactly_once_v2,false",
    "exactly_once_v2,true"
  })
  void oldRecordsGiveTheSameResultsAgain(String guarantee, boolean losesDisk) throws IOException {
    runAndReset(guarantee);
    if (losesDisk) {
      Utils.delete(taskDirectory().toFile());
    }

    task.start();
    task.reprocess(INPUT);

    assertThat(answers).containsExactly(null, 1L, 2L, null, 1L, 2L);
  }

  @Test
  void aBrokerThatDoesNotAnswerIsAskedOnceAndCostsNoWrite() throws IOException {
    runAndReset("at_least_once");
    Utils.delete(taskDirectory().toFile());
    task.start();
    answers.clear();
    AtomicInteger lookUps = new AtomicInteger();
    task.beforeTimedLookUp(
        () -> {
          lookUps.incrementAndGet();
          throw new TimeoutException("No answer");
        });

    send(pastMs, 1, 7);
    List.of(1L, 2L).forEach(key -> send(pastMs, key, GET));

    assertThat(answers).containsExactly(7L, 20L);
    assertThat(lookUps).hasValue(1);
  }

  /** The checkpoint is from before the reset, and the changelog's tail from after it. */
  @Test
  void aKillAfterTheResetLosesNoWriteAndBringsNothingBack() throws IOException {
    runAndReset("at_least_once");
    Path image = image();
    task.start();
    send(pastMs, 1, 7);
    task.stop();
    putBack(image);
    answers.clear();

    task.start();
    List.of(1L, 2L, 3L).forEach(key -> send(pastMs, key, GET));

    assertThat(answers).containsExactly(7L, 20L, null);
  }

  @Test
  void thePositionGoesBackWithTheInput() throws IOException {
    runAndReset("at_least_once");
    task.deleteTopic(INPUT);

    task.start();
    send(presentMs, 1, 1);

    assertThat(opened().position().getPartitionPositions(INPUT)).isEqualTo(Map.of(0, 0L));
  }
}
