package io.packtree.benchmarks.store;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.packtree.benchmarks.data.Dataset;
import io.packtree.benchmarks.data.KeyShape;
import io.packtree.benchmarks.data.ValueShape;
import io.packtree.benchmarks.measure.Limit;
import io.packtree.benchmarks.measure.Phase;
import io.packtree.benchmarks.measure.Work;
import io.packtree.benchmarks.result.Recorder;
import java.nio.file.Path;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A store that answers wrongly gets no figure. */
class DriverTest {
  private static final int SIZE = 10;

  private final Dataset data = KeyShape.TEXT.dataset(SIZE, ValueShape.TEXT, Path.of(""));
  private final Driver driver = new Driver(Peer.IN_MEMORY, data, Map.of());

  @BeforeEach
  void load() {
    run(driver.load(driver::shuffled));
    driver.verify();
  }

  @AfterEach
  void close() {
    driver.close();
  }

  @Test
  void noticesALostEntry() {
    driver.task().store().delete(Bytes.wrap(data.key(3)));

    assertEveryReadFails();
  }

  @Test
  void noticesAStaleValue() {
    run(driver.getAndPut(() -> 3));
    driver.task().store().put(Bytes.wrap(data.key(3)), data.value(3, SIZE - 1));

    assertEveryReadFails();
  }

  @Test
  void noticesAnEntryThatWasNeverPut() {
    byte[] extra = {'z'};
    driver.task().store().put(Bytes.wrap(extra), extra);

    assertFails(() -> run(driver.getAbsent(index -> extra)));
    assertFails(this::scan);
    assertFails(driver::verify);
  }

  private void assertEveryReadFails() {
    assertFails(() -> run(driver.get(() -> 3)));
    assertFails(this::scan);
    assertFails(driver::verify);
    assertFails(() -> run(driver.delete()));
  }

  private void scan() {
    try (FullScan scan = driver.scan()) {
      run(scan);
    }
  }

  private static void assertFails(Runnable reads) {
    assertThatThrownBy(reads::run).hasMessageStartingWith("Wrong result");
  }

  private static void run(Work work) {
    Phase.begin(Recorder.NONE, "").run(work, Limit.ofSteps(SIZE));
  }
}
