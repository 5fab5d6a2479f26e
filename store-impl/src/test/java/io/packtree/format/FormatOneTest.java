package io.packtree.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;

import io.packtree.internal.btree.KeyRange;
import io.packtree.internal.btree.PageCensus;
import io.packtree.internal.database.Database;
import io.packtree.internal.database.Fixtures;
import io.packtree.internal.database.Records;
import io.packtree.internal.file.Disk;
import io.packtree.internal.file.LocalDisk;
import io.packtree.internal.file.StoreFile;
import io.packtree.streams.FakeContext;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.query.Position;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** State that the first release wrote must stay usable. If this fails, mend the code. */
class FormatOneTest {
  @TempDir Path task;

  @ParameterizedTest
  @MethodSource("io.packtree.format.FormatOne#samples")
  void holdsEveryEntryAndTakesMore(Sample sample) throws IOException {
    copy(sample);
    List<Row> changes = changesTo(sample);

    withStore(
        sample,
        store -> {
          assertHolds(sample, List.of(), store);
          changes.forEach(row -> Access.put(store, row));
          store.commit(sample.offsets());
        });

    withStore(sample, store -> assertHolds(sample, changes, store));
  }

  @ParameterizedTest
  @MethodSource("io.packtree.format.FormatOne#samples")
  void isNotRewrittenOnOpeningAndMergesItsRunsLater(Sample sample) throws IOException {
    Disk disk = new LocalDisk(copy(sample));
    Path file = FormatOne.directory(task, sample).resolve(StoreFile.NAME);
    byte[] released = Files.readAllBytes(file);

    try (Database database = Database.open(disk, Fixtures.tiny())) {
      database.check();
    }
    assertThat(Files.readAllBytes(file)).isEqualTo(released);

    try (Database database = Database.open(disk, Fixtures.tiny())) {
      Fixtures.tidy(database, true);
      assertThat(database.statistics().runs()).isZero();
      database.check();
    }
    withStore(sample, store -> assertHolds(sample, List.of(), store));
  }

  @ParameterizedTest
  @MethodSource("io.packtree.format.FormatOne#samples")
  void keepsEveryEntryWhileItsValuesArePacked(Sample sample) throws IOException {
    try (Database database = Database.open(new LocalDisk(copy(sample)), Fixtures.tiny())) {
      // Most samples are too small to get a dictionary by themselves.
      byte[] prefix = "\uffff guests".getBytes(UTF_8);
      for (long i = 0; i < 20; i++) {
        byte[] key = ByteBuffer.allocate(prefix.length + Long.BYTES).put(prefix).putLong(i).array();
        database.put(key, Records.of(0, 50_000, new SplittableRandom(i)));
      }
      Fixtures.tidy(database, true);
      assertThat(database.statistics().dictionaries()).isEqualTo(1);
      database.deleteRange(KeyRange.startingWith(prefix));
      database.commit(database.lastCommit().metadata());
      database.check();
    }
    withStore(sample, store -> assertHolds(sample, List.of(), store));
  }

  @Test
  void theStoresCoverEveryFormOfPage() throws IOException {
    Set<String> found = new TreeSet<>();
    for (Sample sample : FormatOne.samples()) {
      found.addAll(PageCensus.of(copy(sample)));
    }

    for (int id = 0; id < FormatOne.CODECS.size(); id++) {
      assertThat(found).contains("Integer keys in codec " + id, "Long keys in codec " + id);
    }
    assertThat(found)
        .contains("branch at level 1", "branch at level 2", "run", "oversize entry")
        .contains("front-coded keys", "column keys")
        .contains("empty values", "column values", "listed values", "tombstone");
  }

  private Path copy(Sample sample) throws IOException {
    Path copy = Files.createDirectories(FormatOne.directory(task, sample));
    try (Stream<Path> files = Files.list(FormatOne.directory(FormatOne.TASK, sample))) {
      for (Path file : files.toList()) {
        Files.copy(file, copy.resolve(file.getFileName()));
      }
    }
    return copy;
  }

  private void withStore(Sample sample, Consumer<StateStore> action) {
    StateStore store = new FakeContext(task, Map.of()).open(sample.supplier().get());
    try {
      action.accept(store);
    } finally {
      store.close();
    }
  }

  /** Overwrites, deletes and inserts all over the store. */
  private static List<Row> changesTo(Sample sample) {
    List<Row> rows = flatten(sample.contentsAfter(List.of()));
    List<Row> changes = new ArrayList<>();
    for (int i = 0; i + 1 < rows.size(); i += 11) {
      Row row = rows.get(i);
      byte[] neighbour = row.key().get().clone();
      if (neighbour.length > 0) {
        neighbour[neighbour.length - 1] ^= 0x10;
      }
      changes.add(new Row(Bytes.wrap(neighbour), row.startMs(), row.endMs(), row.value()));
      // Streams numbers duplicates anew in each run, so a new one need not follow the old.
      if (!sample.retainsDuplicates()) {
        changes.add(row.with(new byte[] {(byte) i}));
      }
      changes.add(rows.get(i + 1).with(null));
    }
    return changes;
  }

  private static void assertHolds(Sample sample, List<Row> changes, StateStore store) {
    sample
        .offsets()
        .forEach((log, offset) -> assertThat(store.committedOffset(log)).isEqualTo(offset));
    assertThat(store.getPosition())
        .isEqualTo(
            Position.emptyPosition().withComponent(FakeContext.INPUT, 0, sample.inputOffset()));

    Map<Row, List<Row>> expected = sample.contentsAfter(changes);
    assertIterableEquals(flatten(expected), Access.scan(store));
    if (sample.name().startsWith(FormatOne.SESSIONS_BY_TIME)) {
      assertIterableEquals(flatten(expected), Access.scanByEnd(store));
    }
    expected.forEach((place, rows) -> assertIterableEquals(rows, Access.find(store, place)));
  }

  private static List<Row> flatten(Map<Row, List<Row>> places) {
    return places.values().stream().flatMap(List::stream).toList();
  }
}
