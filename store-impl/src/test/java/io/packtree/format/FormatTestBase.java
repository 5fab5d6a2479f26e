package io.packtree.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.packtree.internal.engine.btree.PageCensus;
import io.packtree.internal.engine.database.Cursor;
import io.packtree.internal.engine.database.Database;
import io.packtree.internal.engine.database.Fixtures;
import io.packtree.internal.engine.database.Snapshot;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.Disk;
import io.packtree.internal.engine.file.LocalDisk;
import io.packtree.internal.engine.file.StoreFile;
import io.packtree.streams.FakeContext;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.query.Position;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** State that any release wrote must stay usable. If this fails, mend the code. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class FormatTestBase {
  /** No stored key ends with either. One sorts close behind the key, and the other further off. */
  private static final List<byte[]> ABSENT_ENDS =
      List.of(Frozen.text("\0absent"), Frozen.text("~absent"));

  @TempDir Path task;
  private final Path checkedIn;
  private final List<Sample> samples;

  FormatTestBase(Path checkedIn, List<Sample> samples) {
    this.checkedIn = checkedIn;
    this.samples = samples;
  }

  List<Sample> samples() {
    return samples;
  }

  @ParameterizedTest
  @MethodSource("samples")
  void holdsEveryEntryAndTakesMore(Sample sample) throws IOException {
    copy(sample);
    List<Row> changes = changesTo(sample);

    try (SampleTask open = new SampleTask(task, sample)) {
      assertHolds(sample, List.of(), open.store);
      open.putAndCommit(changes);
    }

    assertReopensWith(sample, changes);
  }

  @ParameterizedTest
  @MethodSource("samples")
  void isNotRewrittenOnOpeningAndMergesItsRunsLater(Sample sample) throws IOException {
    Disk disk = new LocalDisk(copy(sample));
    Path file = sample.directoryIn(task).resolve(StoreFile.NAME);
    byte[] released = Files.readAllBytes(file);

    try (Database database = Database.open(disk, Fixtures.tiny())) {
      // Otherwise packtree.checkpoint.max.age.ms would have the store dropped as it ages.
      assertThat(database.hasLostWrites()).isFalse();
      database.check();
      assertFiltersPassEveryKey(database);
    }
    assertArrayEquals(released, Files.readAllBytes(file));

    try (Database database = Database.open(disk, Fixtures.tiny())) {
      Fixtures.tidy(database, true);
      assertThat(database.statistics().runs()).isZero();
      database.check();
    }
    assertReopensWith(sample, List.of());
  }

  /** The forms in all stores, among which must be those that both formats have. */
  Set<String> census() throws IOException {
    Set<String> found = new TreeSet<>();
    for (Sample sample : samples) {
      found.addAll(PageCensus.of(copy(sample)));
    }

    for (int id = 0; id < FormatOne.CODECS.size(); id++) {
      assertThat(found).contains("Integer keys in codec " + id, "Long keys in codec " + id);
    }
    assertThat(found)
        .contains("run", "oversize entry", "front-coded keys", "column keys")
        .contains("empty values", "column values", "listed values", "tombstone");
    return found;
  }

  Path copy(Sample sample) throws IOException {
    return SampleTask.copy(sample, checkedIn, task);
  }

  void assertReopensWith(Sample sample, List<Row> changes) {
    try (SampleTask open = new SampleTask(task, sample)) {
      assertHolds(sample, changes, open.store);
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
      changes.add(row.withKey(neighbour));
      // Streams numbers duplicates anew in each run, so a new one need not follow the old.
      if (!sample.retainsDuplicates()) {
        byte[] time = Arrays.copyOf(row.valueBytes(), sample.expires() ? Long.BYTES : 0);
        changes.add(row.with(Frozen.join(time, new byte[] {(byte) i})));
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
    assertIterableEquals(flatten(expected), Access.scan(store, expected.keySet()));
    if (sample.name().startsWith(FormatOne.SESSIONS_BY_TIME)) {
      assertIterableEquals(flatten(expected), Access.scanByEnd(store));
    }
    expected.forEach(
        (place, rows) -> {
          assertIterableEquals(rows, Access.find(store, place));
          Row absent = place.withKey(Frozen.join(place.key().get(), ABSENT_ENDS.get(0)));
          assertEquals(List.of(), Access.find(store, absent));
        });
  }

  /**
   * A full scan asks no filter, so it shows what they must pass. No thread can rewrite them here.
   * Gets ask the SuRF of a cached leaf only while most of them miss.
   */
  private static void assertFiltersPassEveryKey(Database database) {
    try (Snapshot snapshot = database.snapshot()) {
      for (Cursor all = snapshot.cursor(KeyRange.ALL, true); all.next(); ) {
        byte[] key = all.key();
        ABSENT_ENDS.forEach(end -> assertNull(database.get(Frozen.join(key, end))));
        assertArrayEquals(all.value(), database.get(key));
        assertTrue(snapshot.cursor(new KeyRange(key, Frozen.join(key, new byte[1])), true).next());
      }
    }
  }

  private static List<Row> flatten(Map<Row, List<Row>> places) {
    return places.values().stream().flatMap(List::stream).toList();
  }
}
