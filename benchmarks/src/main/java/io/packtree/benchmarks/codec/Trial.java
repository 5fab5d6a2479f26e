package io.packtree.benchmarks.codec;

import io.packtree.codecs.Codec;
import io.packtree.codecs.Kernel;
import java.lang.management.ManagementFactory;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;

/**
 * One run of a JMH benchmark, which yields nanoseconds an operation. That is the first decile of
 * many short iterations, because a busy neighbour or a late compilation can only add time.
 */
record Trial(Class<?> benchmark, String method, Codec codec, KeySet keys) {
  private static final int WARM_UP_ITERATIONS = 20;
  private static final int ITERATIONS = 30;
  private static final int PERCENTILE = 10;

  double inThisJvm(long durationNs) throws RunnerException {
    return run(new OptionsBuilder().forks(0), Kernel.active(), durationNs);
  }

  /** Passes on this JVM's flags, but withholds the Vector API to get the scalar kernel. */
  double inNewJvm(Kernel kernel, long durationNs) throws RunnerException {
    String[] flags =
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
            .filter(flag -> kernel == Kernel.VECTOR || !flag.contains("jdk.incubator.vector"))
            .toArray(String[]::new);
    // Touching a store's heap would take longer than the trial.
    return run(
        new OptionsBuilder().forks(1).jvmArgs(flags).jvmArgsAppend("-XX:-AlwaysPreTouch"),
        kernel,
        durationNs);
  }

  private double run(ChainedOptionsBuilder options, Kernel kernel, long durationNs)
      throws RunnerException {
    TimeValue iteration = TimeValue.nanoseconds(durationNs / (WARM_UP_ITERATIONS + ITERATIONS));
    options
        .include(Pattern.quote(benchmark.getName() + "." + method) + "$")
        .param("codec", codec.name())
        .param("keySet", keys.name())
        .param("kernel", kernel.name())
        .mode(Mode.AverageTime)
        .timeUnit(TimeUnit.NANOSECONDS)
        .warmupIterations(WARM_UP_ITERATIONS)
        .warmupTime(iteration)
        .measurementIterations(ITERATIONS)
        .measurementTime(iteration)
        .shouldFailOnError(true);
    return new Runner(options.build())
        .runSingle()
        .getPrimaryResult()
        .getStatistics()
        .getPercentile(PERCENTILE);
  }
}
