package io.packtree.benchmarks;

import io.packtree.benchmarks.codec.CodecSuite;
import io.packtree.benchmarks.codec.Decoder;
import io.packtree.benchmarks.store.Effort;
import io.packtree.codecs.Codec;
import java.util.List;

/** The measurements of codecs alone, outside a store. */
final class CodecJobs {
  static final String DECODING = "BP128 decoding";
  static final String COMPARISON = "Codecs on ClusterData";

  private CodecJobs() {}

  static void addTo(List<Job> jobs, Effort effort) {
    for (Decoder decoder : Decoder.values()) {
      jobs.add(new Job(DECODING, decoder.label(), out -> decoder.measure(effort, out)));
    }
    for (Codec codec : Codec.values()) {
      jobs.add(new Job(COMPARISON, codec.label(), out -> CodecSuite.run(codec, effort, out)));
    }
  }
}
