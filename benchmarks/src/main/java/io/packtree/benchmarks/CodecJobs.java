package io.packtree.benchmarks;

import io.packtree.benchmarks.codec.CodecSuite;
import io.packtree.benchmarks.codec.Decoder;
import io.packtree.benchmarks.codec.KeySuite;
import io.packtree.benchmarks.codec.ValueSuite;
import io.packtree.benchmarks.data.RecordSet;
import io.packtree.benchmarks.store.Effort;
import io.packtree.codecs.Codec;
import java.nio.file.Path;
import java.util.List;

/** The measurements of codecs alone, outside a store. */
final class CodecJobs {
  static final String DECODING = "BP128 decoding";
  static final String COMPARISON = "Codecs on ClusterData";

  private static final String VALUES = "Values alone";
  private static final String KEYS = "Key codes and filters alone";

  private CodecJobs() {}

  static void addTo(List<Job> jobs, Effort effort, Path data) {
    for (RecordSet set : List.of(RecordSet.FLIGHTS, RecordSet.ORDERS, RecordSet.ARTWORKS)) {
      jobs.add(
          new Job(
              VALUES,
              set.labelIn(data),
              out -> ValueSuite.run(ValueSuite.valuesOf(set.load(data)), effort, out)));
    }
    jobs.add(
        new Job(
            VALUES,
            RecordSet.FLIGHTS.labelIn(data) + " like Avro",
            out ->
                ValueSuite.run(
                    ValueSuite.withoutNames(RecordSet.FLIGHTS.load(data)), effort, out)));
    jobs.add(new Job(KEYS, "UUIDs as text", out -> KeySuite.run(KeySuite.uuids(effort), out)));
    jobs.add(new Job(KEYS, "random Longs", out -> KeySuite.run(KeySuite.randomLongs(effort), out)));
    for (RecordSet set : List.of(RecordSet.FLIGHTS, RecordSet.URLS)) {
      jobs.add(
          new Job(
              KEYS, set.labelIn(data), out -> KeySuite.run(KeySuite.keysOf(set.load(data)), out)));
    }
    for (Decoder decoder : Decoder.values()) {
      jobs.add(new Job(DECODING, decoder.label(), out -> decoder.measure(effort, out)));
    }
    for (Codec codec : Codec.values()) {
      jobs.add(new Job(COMPARISON, codec.label(), out -> CodecSuite.run(codec, effort, out)));
    }
  }
}
