package io.packtree.format;

import io.packtree.streams.FakeContext;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.processor.internals.ProcessorRecordContext;

/** A task that has a sample's store open. */
final class SampleTask extends FakeContext implements AutoCloseable {
  final StateStore store;
  private final Sample sample;
  private Optional<RecordMetadata> timedInput = Optional.empty();

  SampleTask(Path directory, Sample sample) {
    this(directory, sample, UnaryOperator.identity());
  }

  /** The store is given what the function makes of this context. */
  SampleTask(Path directory, Sample sample, UnaryOperator<StateStoreContext> disguise) {
    super(directory, Map.of());
    this.sample = sample;
    this.store = sample.supplier().get();
    store.init(disguise.apply(this), store);
  }

  /** Copies a store from one task's directory to another's, and returns its new place. */
  static Path copy(Sample sample, Path from, Path to) throws IOException {
    Path copy = Files.createDirectories(sample.directoryIn(to));
    try (Stream<Path> files = Files.list(sample.directoryIn(from))) {
      for (Path file : files.toList()) {
        Files.copy(file, copy.resolve(file.getFileName()));
      }
    }
    return copy;
  }

  void putAndCommit(List<Row> rows) {
    for (Row row : rows) {
      if (sample.expires() && row.value() != null) {
        // Without a record's timestamp, a plain expiring store would take the wall clock.
        timedInput = Optional.of(inputAt(Sample.timeMs(row)));
      }
      Access.put(store, row);
    }
    store.commit(sample.offsets());
  }

  private RecordMetadata inputAt(long timeMs) {
    return new ProcessorRecordContext(timeMs, sample.inputOffset(), 0, INPUT, new RecordHeaders());
  }

  @Override
  public Optional<RecordMetadata> recordMetadata() {
    return timedInput.or(super::recordMetadata);
  }

  @Override
  public void close() {
    store.close();
  }
}
