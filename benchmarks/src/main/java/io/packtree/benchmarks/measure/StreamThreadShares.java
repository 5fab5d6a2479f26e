package io.packtree.benchmarks.measure;

import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** Divides the processor time of Streams' threads among the store, JSON and everything else. */
final class StreamThreadShares {
  static final String STORE = "in the store";
  static final String JSON = "in JSON";
  static final String REST = "in the rest of Streams and the clients";

  private static final Pattern STREAM_THREAD = Pattern.compile("\\[[^;]*-StreamThread-\\d+ tid=");

  /** Streams' classes around RocksDB count as the store, since PackTree replaces them too. */
  private static final Pattern STORE_FRAME =
      Pattern.compile(
          ";(io/packtree/(?!benchmarks/)|org/rocksdb/|rocksdb::|org/apache/kafka/streams/state/"
              + "internals/(\\w*Rocks[Dd][Bb]|InMemory|\\w*Segments?[.$]|SegmentIterator))");

  private static final Pattern JSON_FRAME = Pattern.compile(";com/fasterxml/jackson/");

  private StreamThreadShares() {}

  /** Takes lines of the form {@code [thread tid=1];a/Outer.call;b/Inner.call 12}. */
  static Map<String, Double> percentages(String collapsedStacks) {
    Map<String, Double> samples = new TreeMap<>();
    for (String line : collapsedStacks.lines().toList()) {
      if (STREAM_THREAD.matcher(line).lookingAt()) {
        double count = Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1));
        samples.merge(placeOf(line), count, Double::sum);
      }
    }
    double total = samples.values().stream().mapToDouble(Double::doubleValue).sum();
    samples.replaceAll((place, count) -> 100 * count / total);
    return samples;
  }

  private static String placeOf(String stack) {
    if (JSON_FRAME.matcher(stack).find()) {
      return JSON;
    }
    return STORE_FRAME.matcher(stack).find() ? STORE : REST;
  }
}
