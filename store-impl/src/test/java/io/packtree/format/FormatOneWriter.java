package io.packtree.format;

import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.internal.database.Database;
import io.packtree.internal.database.Fixtures;
import io.packtree.internal.file.Disk;
import io.packtree.internal.file.LocalDisk;
import io.packtree.streams.FakeContext;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.StateStore;
import org.junit.jupiter.api.Test;

/**
 * Writes those {@linkplain FormatOne stores of format 1} that are not checked in yet. It never
 * overwrites one, because their worth is that older code wrote them. It runs only when named:
 *
 * <pre>mvn -pl store-impl -am test -Dtest=FormatOneWriter</pre>
 */
class FormatOneWriter {
  @Test
  void writeMissingStores() throws IOException {
    List<Sample> missing =
        FormatOne.samples().stream()
            .filter(sample -> !Files.exists(FormatOne.directory(FormatOne.TASK, sample)))
            .toList();
    assertThat(missing)
        .withFailMessage("Every store is in %s already, and none is overwritten.", FormatOne.TASK)
        .isNotEmpty();
    for (Sample sample : missing) {
      writeThroughStore(sample);
      if (!sample.inSmallPages().isEmpty()) {
        writeSmallPages(sample);
      }
    }
  }

  private static void writeThroughStore(Sample sample) {
    FakeContext context = new FakeContext(FormatOne.TASK, Map.of());
    StateStore store = context.open(sample.supplier().get());
    try {
      context.processing(sample.inputOffset());
      sample.puts().forEach(row -> Access.put(store, row));
      store.commit(sample.offsets());
      if (!sample.restored().isEmpty()) {
        context.restore(
            sample.restored().stream()
                .map(row -> KeyValue.pair(row.key().get(), row.valueBytes()))
                .toList());
        store.commit(sample.offsets());
      }
    } finally {
      store.close();
    }
  }

  private static void writeSmallPages(Sample sample) throws IOException {
    Disk disk = new LocalDisk(FormatOne.directory(FormatOne.TASK, sample));
    try (Closeable unused = disk.lock();
        Database database = Database.open(disk, Fixtures.tiny())) {
      sample.inSmallPages().forEach(row -> database.put(row.key().get(), row.valueBytes()));
      database.commit(database.lastCommit().metadata());
    }
  }
}
