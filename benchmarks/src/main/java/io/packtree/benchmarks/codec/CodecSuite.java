package io.packtree.benchmarks.codec;

import io.packtree.benchmarks.result.Recorder;
import io.packtree.benchmarks.store.Effort;
import io.packtree.codecs.Codec;
import org.openjdk.jmh.runner.RunnerException;

/** The paper's comparison of codecs, on its data. */
public final class CodecSuite {
  private static final int KEYS_FOR_SIZE = 20_000_000;

  private CodecSuite() {}

  /** Records one codec's size, without the caller's count and first key, and its speeds. */
  public static void run(Codec codec, Effort effort, Recorder out) throws RunnerException {
    Blocks blocks = new Blocks(codec, KeySet.CLUSTERED.keys(KEYS_FOR_SIZE / effort.sizeDivisor()));
    out.record(
        "size", "bytes a key", (double) blocks.byteLength() / blocks.size() / codec.blockSize());
    out.record("decode", "ns a key", time(codec, "decode", effort));
    out.record("sum", "ns a key", time(codec, "sum", effort));
    out.record("select", "ns", time(codec, "select", effort));
    out.record("find", "ns", time(codec, "find", effort));
  }

  private static double time(Codec codec, String method, Effort effort) throws RunnerException {
    return new Trial(CodecBenchmark.class, method, codec, KeySet.CLUSTERED)
        .inThisJvm(effort.rowNs() * 2 / 3);
  }
}
