package io.packtree.benchmarks.codec;

import io.packtree.benchmarks.result.Recorder;
import io.packtree.benchmarks.store.Effort;
import io.packtree.codecs.Codec;
import io.packtree.codecs.Kernel;
import org.openjdk.jmh.runner.RunnerException;

/** The ways to turn blocks of 128 bit-packed gaps into keys. */
public enum Decoder {
  VECTOR_LANES("vector, in lanes", CodecBenchmark.class, "decodeInLanes", Kernel.VECTOR),
  VECTOR("vector, in order", CodecBenchmark.class, "decode", Kernel.VECTOR),
  SCALAR("scalar", CodecBenchmark.class, "decode", Kernel.SCALAR),
  JAVA_FAST_PFOR("JavaFastPFOR", JavaFastPforBenchmark.class, "decode", Kernel.SCALAR),
  LUCENE("Lucene", LuceneBenchmark.class, "decode", Kernel.SCALAR);

  private final String label;
  private final Class<?> benchmark;
  private final String method;
  private final Kernel kernel;

  Decoder(String label, Class<?> benchmark, String method, Kernel kernel) {
    this.label = label;
    this.benchmark = benchmark;
    this.method = method;
    this.kernel = kernel;
  }

  public String label() {
    return label;
  }

  /** Records a row for each key set. */
  public void measure(Effort effort, Recorder out) throws RunnerException {
    for (KeySet keys : KeySet.values()) {
      Trial trial = new Trial(benchmark, method, Codec.BP128, keys);
      out.record(keys.label(), "ns a key", trial.inNewJvm(kernel, effort.rowNs()));
    }
  }
}
