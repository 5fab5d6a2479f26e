package io.packtree.format;

import static io.packtree.format.Frozen.EMPTY;
import static io.packtree.format.Frozen.intBytes;
import static io.packtree.format.Frozen.longBytes;
import static io.packtree.format.Frozen.rows;
import static io.packtree.format.Frozen.text;

import io.packtree.streams.PackTreeDslStoreSuppliers;
import io.packtree.streams.PackTreeStores;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.state.DslKeyValueParams;
import org.apache.kafka.streams.state.DslSessionParams;
import org.apache.kafka.streams.state.DslStoreSuppliers;
import org.apache.kafka.streams.state.DslWindowParams;

/**
 * What the checked-in stores of format 1 hold. Like them it must never change. {@link Random}
 * yields the same numbers on every JDK.
 */
final class FormatOne {
  static final Path TASK = Path.of("src/test/format-1/0_0");

  /** In the order of their ids. */
  static final List<String> CODECS =
      List.of("bp128", "pfor", "for", "simd-for", "vbyte", "masked-vbyte", "varint-gb", "none");

  static final String SESSIONS_BY_TIME = "sessions-by-time-";

  private static final DslStoreSuppliers DSL = new PackTreeDslStoreSuppliers();
  private static final Duration RETENTION = Duration.ofHours(1);
  private static final Duration WINDOW = Duration.ofMinutes(1);
  private static final long EPOCH_MS = 1_700_000_000_000L;

  private FormatOne() {}

  static List<Sample> samples() {
    List<Sample> samples = new ArrayList<>();
    for (String codec : CODECS) {
      var supplier =
          PackTreeStores.keyValueStore("codec-" + codec, Map.of("packtree.codec", codec));
      samples.add(new Sample(supplier, integers()));
    }
    samples.add(new Sample(PackTreeStores.keyValueStore("forms"), forms()));
    samples.add(runs());
    samples.add(tall());
    for (DslStoreFormat format :
        List.of(DslStoreFormat.PLAIN, DslStoreFormat.TIMESTAMPED, DslStoreFormat.HEADERS)) {
      samples.addAll(storesOf(format));
    }
    return samples;
  }

  /** Integer and Long keys, in stretches of narrow, wide and now and then outlying gaps. */
  private static List<Row> integers() {
    Random random = new Random(1);
    List<Row> rows = new ArrayList<>();
    long offset = 0;
    for (int gapBits : new int[] {0, 1, 3, 5, 8, 12, 17, 22}) {
      for (int i = 0; i < 260; i++) {
        boolean outlier = gapBits == 3 && i % 40 == 7;
        offset += 1 + random.nextInt(1 << (outlier ? 15 : gapBits));
        offset += gapBits == 22 && i == 130 ? 1L << 31 : 0;
        byte[] value = {(byte) random.nextInt(8)};
        rows.add(Row.of(intBytes((int) ((1 << 24) + offset)), value));
        rows.add(Row.of(longBytes((1L << 40) + offset), value));
      }
    }
    return rows.stream().sorted(Row.ORDER).toList();
  }

  /** Every other form of keys and values, each in a key range of its own. */
  private static List<Row> forms() {
    Random random = new Random(2);
    List<Row> rows = new ArrayList<>();
    rows.add(Row.of(EMPTY, text("the empty key")));
    rows.addAll(rows(600, i -> Row.of(intBytes(3 * i), EMPTY)));
    rows.addAll(rows(200, i -> Row.of(longBytes(1L << 56 | random.nextLong() >>> 8), intBytes(i))));
    rows.addAll(rows(200, i -> Row.of(text("column-" + (10_000 + 7 * i)), longBytes(-1024L * i))));
    rows.addAll(
        rows(200, i -> Row.of(text("front/" + i + "/x".repeat(i % 5)), text("é".repeat(i % 23)))));
    rows.add(Row.of(text("oversize key " + "0123456789".repeat(900)), text("short")));
    rows.add(Row.of(text("oversize value"), text("abcdefg".repeat(1300))));
    rows.add(Row.of(longBytes(-1), longBytes(Long.MIN_VALUE)));
    return rows;
  }

  /** A restore that is small beside the tree stays in a run, with its deletions as tombstones. */
  private static Sample runs() {
    return new Sample(
        PackTreeStores.keyValueStore("runs"),
        rows(3000, i -> Row.of(longBytes(2L * i), longBytes(i))),
        rows(300, i -> Row.of(longBytes(7L * i), i % 3 == 0 ? null : longBytes(-i))),
        List.of());
  }

  private static Sample tall() {
    return new Sample(
        PackTreeStores.keyValueStore("tall"),
        List.of(Row.of(text("first"), text("row"))),
        List.of(),
        rows(150, i -> Row.of(text("key " + i), text("a value of some forty bytes, number " + i))));
  }

  private static List<Sample> storesOf(DslStoreFormat format) {
    String suffix = format.name().toLowerCase(Locale.ROOT);
    EmitStrategy onUpdate = EmitStrategy.onWindowUpdate();
    EmitStrategy onClose = EmitStrategy.onWindowClose();
    List<Sample> samples = new ArrayList<>();
    samples.add(
        new Sample(
            DSL.keyValueStore(new DslKeyValueParams("key-value-" + suffix, format)),
            rows(200, i -> Row.of(longBytes(5L * i - 500), value(format, i)))));
    samples.add(windows("windows-" + suffix, format, false, onUpdate));
    samples.add(windows("windows-with-duplicates-" + suffix, format, true, onUpdate));
    samples.add(windows("windows-by-time-" + suffix, format, false, onClose));
    if (format != DslStoreFormat.TIMESTAMPED) {
      samples.add(sessions("sessions-" + suffix, format, onUpdate));
      samples.add(sessions(SESSIONS_BY_TIME + suffix, format, onClose));
    }
    return samples;
  }

  /** They span more than the retention period, but no segment has expired, so all are kept. */
  private static Sample windows(
      String name, DslStoreFormat format, boolean duplicates, EmitStrategy emit) {
    var params = new DslWindowParams(name, RETENTION, WINDOW, duplicates, emit, false, format);
    return new Sample(DSL.windowStore(params), timeline(format, 350_000, 0));
  }

  private static Sample sessions(String name, DslStoreFormat format, EmitStrategy emit) {
    var params = new DslSessionParams(name, RETENTION, emit, format);
    return new Sample(DSL.sessionStore(params), timeline(format, 250_000, 1000));
  }

  /** Twelve steps in time, each with keys of several lengths, one repeated and one deleted. */
  private static List<Row> timeline(DslStoreFormat format, long stepMs, long lengthUnitMs) {
    List<byte[]> keys =
        List.of(longBytes(7), longBytes(-7), intBytes(7), text("a"), text("a\0"), text("ab"));
    List<Row> rows = new ArrayList<>();
    for (int step = 0; step < 12; step++) {
      long startMs = EPOCH_MS + step * stepMs;
      for (int i = 0; i < keys.size() + 2; i++) {
        int key = (step + i) % keys.size();
        byte[] value = i > keys.size() ? null : value(format, rows.size());
        long endMs = startMs + key * lengthUnitMs;
        rows.add(new Row(Bytes.wrap(keys.get(key)), startMs, endMs, Bytes.wrap(value)));
      }
    }
    return rows;
  }

  /** A number, behind what Streams puts in front: the size of its headers, and a timestamp. */
  private static byte[] value(DslStoreFormat format, long number) {
    int length = format == DslStoreFormat.PLAIN ? 8 : format == DslStoreFormat.HEADERS ? 17 : 16;
    ByteBuffer value = ByteBuffer.allocate(length).putLong(length - 8, number);
    return (length > 8 ? value.putLong(length - 16, EPOCH_MS + number) : value).array();
  }
}
