package io.packtree.benchmarks;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.utils.Utils;

/** Runs the command line again in a fresh JVM, which leaves no files behind however it ends. */
final class Launcher {
  private static final List<String> JVM_FLAGS =
      List.of(
          "--add-opens=java.base/java.nio=ALL-UNNAMED",
          "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED");

  /** Without these, samples in inlined methods go to the wrong ones. */
  private static final List<String> PROFILER_FLAGS =
      List.of("-XX:+UnlockDiagnosticVMOptions", "-XX:+DebugNonSafepoints");

  private final List<String> flags = new ArrayList<>(JVM_FLAGS);
  private final Path log;

  Launcher(List<String> jobFlags, boolean profiled, boolean scalar, Path log) {
    this.log = log;
    flags.addAll(jobFlags);
    flags.addAll(scalar ? List.of() : List.of("--add-modules=jdk.incubator.vector"));
    flags.addAll(profiled ? PROFILER_FLAGS : List.of());
    flags.addAll(userFlags());
  }

  /** The flags of this JVM. They are passed on after the fixed ones, and so override them. */
  static List<String> userFlags() {
    return ManagementFactory.getRuntimeMXBean().getInputArguments();
  }

  /** Returns whether the JVM succeeded. Its output is in the log. */
  boolean run(List<String> arguments) throws IOException, InterruptedException {
    Path scratch = Files.createTempDirectory("packtree-benchmark");
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(flags);
    command.add("-Djava.io.tmpdir=" + scratch);
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.add(Benchmarks.class.getName());
    command.addAll(arguments);
    Process jvm =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    Thread onInterrupt = new Thread(() -> cleanUp(jvm, scratch));
    Runtime.getRuntime().addShutdownHook(onInterrupt);
    try {
      return jvm.waitFor() == 0;
    } finally {
      Runtime.getRuntime().removeShutdownHook(onInterrupt);
      cleanUp(jvm, scratch);
    }
  }

  private static void cleanUp(Process jvm, Path scratch) {
    jvm.destroyForcibly().onExit().join();
    try {
      Utils.delete(scratch.toFile());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
