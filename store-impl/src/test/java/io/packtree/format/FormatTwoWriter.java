package io.packtree.format;

import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.codecs.Codec;
import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.database.Database;
import io.packtree.internal.engine.database.Fixtures;
import io.packtree.internal.engine.database.Options;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.Disk;
import io.packtree.internal.engine.file.LocalDisk;
import io.packtree.internal.engine.file.StoreFile;
import io.packtree.internal.engine.leaf.LeafFormat;
import io.packtree.internal.engine.policy.Activity;
import java.io.Closeable;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.internals.InternalProcessorContext;
import org.apache.kafka.streams.processor.internals.Task.TaskType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Writes those {@linkplain FormatTwo stores of format 2} that are not checked in yet. It never
 * overwrites one, because their worth is that older code wrote them. It runs only when named:
 *
 * <pre>mvn -pl store-impl -am test -Dtest=FormatTwoWriter</pre>
 */
class FormatTwoWriter {
  private static final int VERSION_AT = 8;

  /** A store that outgrows its cache gets larger filters, and merges in smaller steps. */
  private static final long SMALL_CACHE_BYTES = 64 << 10;

  @TempDir Path task;

  @Test
  void writeMissingStores() throws IOException {
    List<Sample> missing =
        FormatTwo.samples().stream()
            .filter(sample -> !Files.exists(sample.directoryIn(FormatTwo.TASK)))
            .toList();
    assertThat(missing)
        .withFailMessage("Every store is in %s already, and none is overwritten.", FormatTwo.TASK)
        .isNotEmpty();
    for (Sample sample : missing) {
      write(sample);
      byte[] file = Files.readAllBytes(sample.directoryIn(task).resolve(StoreFile.NAME));
      assertThat(ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN).getInt(VERSION_AT))
          .as("the format that this code writes")
          .isEqualTo(2);
      SampleTask.copy(sample, task, FormatTwo.TASK);
    }
  }

  private void write(Sample sample) throws IOException {
    List<Row> rows = sample.inEngine();
    if (sample.name().equals(FormatTwo.PARTLY_FORMAT_ONE)) {
      SampleTask.copy(sample, FormatOne.TASK, task);
      Row last = rows.get(rows.size() - 1);
      edit(sample, Fixtures.tiny(), database -> database.put(last.key().get(), last.valueBytes()));
      return;
    }
    writeThroughStore(sample);
    switch (sample.name()) {
      case "packed-values" -> {
        load(sample, Fixtures.fullSize(Codec.BP128), rows.subList(0, rows.size() / 2));
        List<Row> others = rows.subList(rows.size() / 2, rows.size());
        edit(sample, Fixtures.fullSize(Codec.BP128), database -> trainAgain(database, others));
      }
      case "keys-encoded-by-bytes", "keys-encoded-by-pairs" -> {
        // Only a large cache trains a dictionary, and only a small one gives these leaves SuRFs.
        load(sample, Fixtures.fullSize(Codec.BP128), rows);
        load(sample, withSmallCache(LeafFormat.DEFAULT_CAPACITY_BYTES), rows.subList(0, 100));
      }
      case "filters" -> load(sample, withSmallCache(LeafFormat.DEFAULT_CAPACITY_BYTES), rows);
      case "expiring-table" -> commitWithStreamTime(sample);
      case "half-merged" -> {
        load(sample, Fixtures.tiny(), sample.puts());
        edit(sample, withSmallCache(256), database -> mergeOneStep(database, rows));
      }
      case "half-deleted" -> {
        load(sample, Fixtures.tiny(), rows);
        edit(sample, Fixtures.tiny(), FormatTwoWriter::addAndDeleteRange);
      }
      default -> assertThat(rows).as("rows that nothing writes").isEmpty();
    }
  }

  private void writeThroughStore(Sample sample) {
    try (SampleTask open = new SampleTask(task, sample)) {
      open.processing(sample.inputOffset());
      open.putAndCommit(sample.puts());
      if (!sample.restored().isEmpty()) {
        open.restore(
            sample.restored().stream()
                .map(row -> KeyValue.pair(row.key().get(), row.valueBytes()))
                .toList());
        open.store.commit(sample.offsets());
      }
    }
  }

  /** The horizon then comes from the task, and no longer from the timestamps of the writes. */
  private void commitWithStreamTime(Sample sample) {
    long timeMs = sample.puts().stream().mapToLong(Sample::timeMs).max().orElseThrow();
    try (SampleTask open = new SampleTask(task, sample, context -> asActiveTask(context, timeMs))) {
      open.store.commit(sample.offsets());
    }
  }

  private static StateStoreContext asActiveTask(StateStoreContext context, long timeMs) {
    InvocationHandler answers =
        (proxy, method, arguments) ->
            switch (method.getName()) {
              case "taskType" -> TaskType.ACTIVE;
              case "currentStreamTimeMs", "currentSystemTimeMs" -> timeMs;
              case "metrics", "changelogFor" -> null;
              default ->
                  StateStoreContext.class
                      .getMethod(method.getName(), method.getParameterTypes())
                      .invoke(context, arguments);
            };
    Class<?>[] types = {InternalProcessorContext.class};
    return (StateStoreContext) Proxy.newProxyInstance(types[0].getClassLoader(), types, answers);
  }

  private static Options withSmallCache(int leafBytes) {
    return Fixtures.options(Codec.BP128, leafBytes, 8, new MemoryBudget(SMALL_CACHE_BYTES));
  }

  private void load(Sample sample, Options options, List<Row> rows) throws IOException {
    edit(
        sample,
        options,
        database -> {
          restore(database, rows);
          // Training, sweeping and shrinking the file each wait for the one before.
          for (int round = 0; round < 3; round++) {
            Fixtures.tidy(database, true);
          }
        });
  }

  private static void restore(Database database, List<Row> rows) {
    database.restore(sink -> rows.forEach(row -> sink.accept(row.key().get(), row.valueBytes())));
    commit(database);
  }

  /** It stops before the sweep, which would move all values to the new dictionary. */
  private static void trainAgain(Database database, List<Row> rows) {
    int lessons = rows.size() * 3 / 4;
    restore(database, rows.subList(0, lessons));
    database.checkpoint();
    database.maintenance().review(Activity.QUIET);
    while (database.statistics().dictionaries() < 2) {
      assertThat(database.maintenance().merge()).isTrue();
    }
    restore(database, rows.subList(lessons, rows.size()));
  }

  private static void mergeOneStep(Database database, List<Row> rows) {
    restore(database, rows);
    database.checkpoint();
    database.maintenance().review(Activity.QUIET);
    assertThat(database.maintenance().merge()).isTrue();
  }

  /** The range has more pages than a deletion drops at once. */
  private static void addAndDeleteRange(Database database) {
    for (int i = 0; i < 900; i++) {
      database.put(Frozen.text("deleted " + i), Frozen.text("a value that is hidden, " + i));
    }
    database.deleteRange(KeyRange.startingWith(Frozen.text("deleted")));
  }

  private void edit(Sample sample, Options options, Consumer<Database> change) throws IOException {
    Disk disk = new LocalDisk(sample.directoryIn(task));
    try (Closeable unused = disk.lock();
        Database database = Database.open(disk, options)) {
      change.accept(database);
      commit(database);
    }
  }

  private static void commit(Database database) {
    database.commit(database.lastCommit().metadata());
  }
}
