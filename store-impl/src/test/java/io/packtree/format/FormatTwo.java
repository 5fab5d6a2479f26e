package io.packtree.format;

import static io.packtree.format.Frozen.EMPTY;
import static io.packtree.format.Frozen.intBytes;
import static io.packtree.format.Frozen.join;
import static io.packtree.format.Frozen.longBytes;
import static io.packtree.format.Frozen.rows;
import static io.packtree.format.Frozen.text;

import io.packtree.streams.PackTreeStores;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.kstream.internals.MaterializedInternal;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.StoreSupplier;
import org.apache.kafka.streams.state.internals.WrappedStateStore;

/**
 * What the checked-in stores of format 2 hold. Like them it must never change: give a new case a
 * new store. The rows depend only on {@link FormatOne}, {@link Frozen} and {@link Random}, which
 * yields the same numbers on every JDK.
 */
final class FormatTwo {
  static final Path TASK = Path.of("src/test/format-2/0_0");

  /** This one began as a copy of its namesake in format 1. */
  static final String PARTLY_FORMAT_ONE = "tall";

  private static final Duration RETENTION = Duration.ofHours(1);
  private static final long EPOCH_MS = 1_700_000_000_000L;
  private static final String LETTERS = "abcdefghijklmnopqrstuvwxyz";

  private FormatTwo() {}

  static List<Sample> samples() {
    List<Sample> samples = new ArrayList<>();
    for (Sample old : FormatOne.samples()) {
      samples.add(old.name().equals(PARTLY_FORMAT_ONE) ? withOneMoreRow(old) : old);
    }
    samples.add(versioned());
    samples.add(expiring(expiringStore()));
    samples.add(expiring(expiringTable()));
    samples.add(inEngine("packed-values", concat(records(1), records(2))));
    samples.add(
        inEngine("keys-encoded-by-bytes", textKeys(letters(LETTERS + "0123456789-_.:"), 1)));
    samples.add(inEngine("keys-encoded-by-pairs", textKeys(words(new Random(3), 16, 2), 2)));
    samples.add(inEngine("filters", keysToFilter()));
    samples.add(numbers("half-merged"));
    samples.add(numbers("half-deleted"));
    return samples;
  }

  private static List<Row> concat(List<Row> first, List<Row> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  private static Sample inEngine(String name, List<Row> rows) {
    List<Row> first = List.of(Row.of(text("first"), text("row")));
    return new Sample(PackTreeStores.keyValueStore(name), first, List.of(), rows);
  }

  private static Sample withOneMoreRow(Sample old) {
    List<Row> more = List.of(Row.of(text("key 75"), text("written in format 2")));
    return new Sample(old.supplier(), old.puts(), old.restored(), concat(old.inEngine(), more));
  }

  /** Versions come in any order, and all are within the history retention. */
  private static Sample versioned() {
    Random random = new Random(4);
    return new Sample(
        PackTreeStores.versionedKeyValueStore("versioned", RETENTION),
        rows(
            300,
            i ->
                Row.version(
                    Bytes.wrap(text("key " + random.nextInt(25))),
                    EPOCH_MS + random.nextInt(3_500_000),
                    i % 7 == 0 ? null : text("v".repeat(i % 4) + (i % 5 == 0 ? "" : i)))));
  }

  /** The first 80 rows are still in the file. Only the stored horizon says that they expired. */
  private static Sample expiring(StoreSupplier<?> supplier) {
    long stepMs = 30_000;
    List<Row> rows =
        rows(
            200,
            i ->
                Row.of(
                    intBytes(37 * i % 200), join(longBytes(EPOCH_MS + i * stepMs), intBytes(i))));
    return new Sample(supplier, rows, List.of(), List.of(), EPOCH_MS + 80 * stepMs);
  }

  private static StoreSupplier<?> expiringTable() {
    var table =
        PackTreeStores.expiringTable(
            "expiring-table", RETENTION, Serdes.Bytes(), Serdes.ByteArray());
    return new MaterializedInternal<>(table).storeSupplier();
  }

  private static StoreSupplier<?> expiringStore() {
    var builder =
        PackTreeStores.expiringStore(
            "expiring-plain", RETENTION, Serdes.Bytes(), Serdes.ByteArray());
    return new Unwrapping(builder.name(), builder::build);
  }

  /** Supplies the store of bytes that lies inside Kafka's wrappers. */
  private record Unwrapping(String name, Supplier<StateStore> wrapped)
      implements StoreSupplier<StateStore> {
    @Override
    public StateStore get() {
      StateStore store = wrapped.get();
      while (store instanceof WrappedStateStore<?, ?, ?> wrapper) {
        store = wrapper.wrapped();
      }
      return store;
    }

    @Override
    public String metricsScope() {
      return "packtree";
    }
  }

  /** Each family has words of its own, and so needs a dictionary of its own. */
  private static List<Row> records(int family) {
    Random random = new Random(family);
    List<String> words = words(random, 320, 9);
    return rows(
        500,
        i -> {
          // Nothing in a dictionary helps with this, except where it comes a second time.
          String noise = "#" + draw(random, "0123456789+-*/<=>?!$%&", i % 16);
          String body = phrase(random, words, i == 250 ? 9000 : 30) + noise + words.get(0) + noise;
          return Row.of(intBytes(1000 * family + i), inEnvelope(i, text(body)));
        });
  }

  /** Bare, behind a timestamp, behind no headers and a timestamp, or as headers before a number. */
  private static byte[] inEnvelope(int index, byte[] body) {
    byte[] time = longBytes(EPOCH_MS + 1000L * index);
    byte[] headers =
        join(new byte[] {(byte) (2 * body.length | 0x80), (byte) (body.length >> 6)}, body);
    long number = (index % 2 == 0 ? 0x7654_3210_FEDC_BA98L : -0x7654_3210_FEDC_BA98L) >> index % 64;
    return switch (index % 7) {
      case 0 -> join(time, body);
      case 1 -> join(new byte[1], join(time, body));
      case 2 -> join(headers, intBytes((int) number));
      case 3 -> join(headers, longBytes(number));
      case 4 -> join(headers, join(time, intBytes((int) number)));
      case 6 -> join(headers, join(time, longBytes(number)));
      default -> body;
    };
  }

  /** Keys of three lengths, one for each form of an encoded key's header. */
  private static List<Row> textKeys(List<String> syllables, int seed) {
    Random random = new Random(seed);
    return rows(
        1500,
        i -> {
          int length = (i % 2 == 0 ? 150 : i % 5 == 0 ? 12 : 60) + random.nextInt(8);
          return Row.of(text(phrase(random, syllables, length)), new byte[] {(byte) (i % 4)});
        });
  }

  /** A SuRF takes its form from its keys: their alphabet, their fan-out and what they share. */
  private static List<Row> keysToFilter() {
    Random random = new Random(5);
    List<Row> rows = new ArrayList<>();
    for (String alphabet : List.of(LETTERS, "0123456789abcdef", "0123456789ABCDEF")) {
      String prefix = alphabet.substring(10) + "/";
      rows.addAll(rows(900, i -> Row.of(text(prefix + draw(random, alphabet, 14 + i % 3)), EMPTY)));
    }
    rows.addAll(
        rows(
            1200,
            i ->
                Row.of(
                    join(new byte[] {1, (byte) (i / 300)}, longBytes(random.nextLong())),
                    intBytes(random.nextInt()))));
    for (int group = 0; group < 200; group++) {
      String shared = "~" + draw(random, LETTERS, 30);
      rows.addAll(rows(3, i -> Row.of(text(shared + "x".repeat(i)), EMPTY)));
    }
    return rows;
  }

  /** Even numbers, and then overwrites, inserts and deletions all over them. */
  private static Sample numbers(String name) {
    return new Sample(
        PackTreeStores.keyValueStore(name),
        rows(1000, i -> Row.of(longBytes(2L * i), text("old " + i))),
        List.of(),
        rows(600, i -> Row.of(longBytes(3L * i), i % 5 == 0 ? null : text("new " + i))));
  }

  private static List<String> words(Random random, int count, int length) {
    return Stream.generate(() -> draw(random, LETTERS, length)).limit(count).toList();
  }

  private static String phrase(Random random, List<String> words, int count) {
    StringBuilder phrase = new StringBuilder();
    for (int i = 0; i < count; i++) {
      phrase.append(words.get(random.nextInt(words.size())));
    }
    return phrase.toString();
  }

  private static String draw(Random random, String alphabet, int length) {
    return phrase(random, letters(alphabet), length);
  }

  private static List<String> letters(String alphabet) {
    return alphabet.chars().mapToObj(Character::toString).toList();
  }
}
