package io.packtree.benchmarks;

import io.packtree.benchmarks.result.Charts;
import io.packtree.benchmarks.result.ResultFile;
import io.packtree.benchmarks.result.Table;
import io.packtree.benchmarks.store.Effort;
import io.packtree.benchmarks.store.Peer;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The benchmarks' command line. */
@Command(
    name = "benchmarks",
    description = "Measures PackTree and its peers.",
    mixinStandardHelpOptions = true,
    showDefaultValues = true)
public final class Benchmarks implements Callable<Integer> {
  private static final List<String> JVM_FLAGS =
      List.of(
          "-Xms2g",
          "-Xmx2g",
          "-XX:+AlwaysPreTouch",
          "--add-modules=jdk.incubator.vector",
          "--add-opens=java.base/java.nio=ALL-UNNAMED",
          "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED");

  @Option(
      names = "--quick",
      arity = "0..1",
      description = "A tenth of the data and time: a check, not a result.")
  boolean quick;

  @Option(names = "--only", description = "Runs the jobs in whose \"table: peer\" this is found.")
  Pattern only = Pattern.compile("");

  @Option(
      names = "--data",
      description = "The directory of the real key sets; without it they are left out.")
  Path dataDirectory = Path.of("data");

  @Option(
      names = "--output",
      description = "The directory for results.csv, results.md and the charts.")
  Path output = Path.of("target", "benchmarks");

  @Option(names = "--job", hidden = true)
  int job = -1;

  private final List<String> arguments;

  private Benchmarks(List<String> arguments) {
    this.arguments = arguments;
  }

  /** Runs the benchmarks. */
  public static void main(String[] args) {
    System.setProperty("java.awt.headless", "true");
    System.exit(new CommandLine(new Benchmarks(List.of(args))).execute(args));
  }

  @Override
  public Integer call() throws Exception {
    List<Job> jobs = Plan.jobs(quick ? Effort.QUICK : Effort.FULL, dataDirectory);
    ResultFile results = new ResultFile(output.resolve("results.csv"));
    if (job >= 0) {
      jobs.get(job).work().run(results.recorder(jobs.get(job).table(), jobs.get(job).peer()));
      return 0;
    }
    List<Job> chosen =
        jobs.stream().filter(candidate -> only.matcher(candidate.name()).find()).toList();
    if (chosen.isEmpty()) {
      System.err.println("No job matches " + only + ". The jobs are:");
      jobs.forEach(known -> System.err.println("  " + known.name()));
      return 2;
    }
    Files.createDirectories(output);
    Files.deleteIfExists(results.path());
    for (Job next : chosen) {
      System.err.printf("[%d/%d] %s%n", chosen.indexOf(next) + 1, chosen.size(), next.name());
      if (!fork(jobs.indexOf(next))) {
        return 1;
      }
    }
    report(Table.of(results.read()));
    return 0;
  }

  /**
   * A job's output is shown only if it fails. Our own JVM flags are passed on, after the fixed
   * ones.
   */
  private boolean fork(int index) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(JVM_FLAGS);
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.addAll(
        List.of(
            "-cp",
            System.getProperty("java.class.path"),
            Benchmarks.class.getName(),
            "--job=" + index));
    command.addAll(arguments);
    Path log = output.resolve("job.log");
    int status =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start()
            .waitFor();
    if (status != 0) {
      System.err.print(Files.readString(log));
    }
    return status == 0;
  }

  private void report(List<Table> tables) throws IOException {
    String text =
        tables.stream()
            .map(table -> table.toMarkdown(Peer.ROCKSDB.label()))
            .collect(Collectors.joining("\n"));
    Files.writeString(output.resolve("results.md"), text);
    for (Table table : tables) {
      String chart = Plan.CHARTS.get(table.title());
      if (chart != null) {
        Charts.drawSpeedUps(table, Peer.ROCKSDB.label(), output.resolve(chart));
      }
    }
    System.out.printf(
        "%n%s%nJava %s, %d processors. The files are in %s.%n",
        text, Runtime.version(), Runtime.getRuntime().availableProcessors(), output);
  }
}
