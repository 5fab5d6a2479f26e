package io.packtree.benchmarks.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.packtree.benchmarks.data.Records;
import io.packtree.benchmarks.result.Recorder;
import io.packtree.benchmarks.store.Effort;
import io.packtree.codecs.internal.values.ValueDictionary;
import io.packtree.codecs.internal.values.ValueEncoder;
import io.packtree.internal.engine.bytes.ByteWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The compression of values alone. A dictionary learns from some records, and compresses the
 * others.
 */
public final class ValueSuite {
  private static final int DICTIONARY_BYTES = 256 << 10;
  private static final int MOST_COMPRESSED_BYTES = 8 << 20;

  private ValueSuite() {}

  public static List<byte[]> valuesOf(Records records) {
    return IntStream.range(0, records.size()).mapToObj(record -> records.value(record, 0)).toList();
  }

  /**
   * As Avro writes them: the JSON's numbers as zigzag varints, and its texts after their lengths.
   */
  public static List<byte[]> withoutNames(Records records) {
    Pattern field = Pattern.compile(":(?:(-?\\d{1,18})|\"([^\"]*)\")");
    List<byte[]> values = new ArrayList<>();
    for (byte[] json : valuesOf(records)) {
      ByteWriter out = new ByteWriter();
      for (Matcher match = field.matcher(new String(json, UTF_8)); match.find(); ) {
        byte[] text = match.group(2) == null ? new byte[0] : match.group(2).getBytes(UTF_8);
        long number = match.group(1) == null ? text.length : Long.parseLong(match.group(1));
        out.varint(number << 1 ^ number >> 63).raw(text, 0, text.length);
      }
      values.add(out.toArray());
    }
    return values;
  }

  public static void run(List<byte[]> all, Effort effort, Recorder out) {
    List<byte[]> values = new ArrayList<>(all);
    Collections.shuffle(values, new Random(1));
    int half = values.size() / 2;
    ValueDictionary dictionary =
        ValueDictionary.train(values.subList(0, half), DICTIONARY_BYTES / effort.sizeDivisor());
    List<byte[]> tested = new ArrayList<>();
    int rawBytes = 0;
    for (int i = half;
        i < values.size() && rawBytes < MOST_COMPRESSED_BYTES / effort.sizeDivisor();
        i++) {
      tested.add(values.get(i).clone());
      rawBytes += values.get(i).length;
    }

    ValueEncoder encoder = dictionary.encoder();
    byte[] compressed = new byte[2 * rawBytes + 8 * tested.size()];
    int[] ends = new int[tested.size() + 1];
    Runnable compressAll =
        () -> {
          for (int i = 0; i < tested.size(); i++) {
            ends[i + 1] =
                encoder.compress(
                    tested.get(i), 0, tested.get(i).length, compressed, ends[i], compressed.length);
          }
        };
    byte[][] decompressed =
        tested.stream().map(value -> new byte[value.length]).toArray(byte[][]::new);
    Runnable decompressAll =
        () -> {
          for (int i = 0; i < decompressed.length; i++) {
            dictionary.decompress(compressed, ends[i], ends[i + 1], decompressed[i], 0);
          }
        };
    out.record("compressing", "MB/s", 1e3 * rawBytes / fastestNs(compressAll, effort));
    out.record("decompressing", "MB/s", 1e3 * rawBytes / fastestNs(decompressAll, effort));
    out.record("compression", "times", (double) rawBytes / ends[tested.size()]);
    Check.equal(
        IntStream.range(0, decompressed.length)
            .filter(i -> Arrays.equals(decompressed[i], tested.get(i)))
            .count(),
        decompressed.length);
  }

  private static long fastestNs(Runnable work, Effort effort) {
    long fastest = Long.MAX_VALUE;
    long beginNs = System.nanoTime();
    do {
      long startNs = System.nanoTime();
      work.run();
      fastest = Math.min(fastest, System.nanoTime() - startNs);
    } while (System.nanoTime() - beginNs < effort.rowNs() / 2);
    return fastest;
  }
}
