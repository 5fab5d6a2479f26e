package io.packtree.benchmarks;

import io.packtree.benchmarks.data.BadInputException;
import io.packtree.benchmarks.measure.Profiler;
import io.packtree.benchmarks.result.Recorder;
import io.packtree.benchmarks.result.ResultFile;
import io.packtree.benchmarks.store.Effort;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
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
  private static final Path DEFAULT_DATA = Path.of("data");

  @Option(
      names = "--quick",
      arity = "0..1",
      description = "A tenth of the data and time: a check, not a result.")
  boolean quick;

  @Option(names = "--only", description = "Runs the jobs in whose \"table: peer\" this is found.")
  Pattern only = Pattern.compile("");

  @Option(names = "--peers", description = "Runs the jobs whose peer's whole name matches this.")
  Pattern peers = Pattern.compile(".*");

  @Option(
      names = "--core",
      arity = "0..1",
      description = "Runs only the core workloads, and only on PackTree and RocksDB.")
  boolean core;

  @Option(
      names = "--data",
      description =
          "The directory of the real data. Without it, records are generated and the real key sets"
              + " are left out.")
  Path dataDirectory = DEFAULT_DATA;

  @Option(
      names = "--output",
      description = "The directory for results.csv, results.md, details.md and the charts.")
  Path output = Path.of("target", "benchmarks");

  @Option(
      names = "--keep",
      arity = "0..1",
      description = "Keeps the figures of other jobs in results.csv, and reports on them too.")
  boolean keep;

  @Option(
      names = "--report",
      arity = "0..1",
      description = "Runs nothing, and makes the tables from results.csv.")
  boolean reportOnly;

  @Option(
      names = "--profile",
      arity = "0..1",
      description = "Runs under async-profiler, and writes a text file for each job.")
  boolean profile;

  @Option(
      names = "--scalar",
      arity = "0..1",
      description = "Starts the jobs without the vector module.")
  boolean scalar;

  @Option(names = "--job", hidden = true)
  int job = -1;

  @Option(names = "--part", hidden = true)
  int part;

  private final List<String> arguments;

  private Benchmarks(List<String> arguments) {
    this.arguments = arguments;
  }

  /** Runs the benchmarks. */
  public static void main(String[] args) {
    System.setProperty("java.awt.headless", "true");
    System.exit(execute(args));
  }

  static int execute(String... args) {
    return new CommandLine(new Benchmarks(List.of(args))).execute(args);
  }

  @Override
  public Integer call() throws Exception {
    List<Job> jobs = Plan.jobs(quick ? Effort.QUICK : Effort.FULL, dataDirectory);
    ResultFile results = new ResultFile(output.resolve("results.csv"));
    try {
      if (!dataDirectory.equals(DEFAULT_DATA) && !Files.isDirectory(dataDirectory)) {
        throw new BadInputException(
            dataDirectory
                + " is not a directory. Name the one that holds the data, or leave out --data");
      }
      if (job >= 0) {
        runPart(jobs.get(job), results);
        return 0;
      }
      List<Job> failed = reportOnly ? List.of() : runChosen(jobs, results);
      report(jobs, results);
      failed.forEach(any -> System.err.println("FAILED, and left out: " + any.name()));
      return failed.isEmpty() ? 0 : 1;
    } catch (BadInputException e) {
      System.err.println(e.getMessage());
      return 2;
    }
  }

  private void runPart(Job current, ResultFile results) throws Exception {
    Recorder out = results.recorder(current.table(), current.peer());
    current.parts().get(part).run(profile ? new Profiler(out, profileOf(current)) : out);
  }

  /** Returns the jobs that failed, whose figures are left out. */
  private List<Job> runChosen(List<Job> jobs, ResultFile results) throws Exception {
    List<Job> chosen = choose(jobs);
    Files.createDirectories(output);
    if (!keep) {
      Files.deleteIfExists(results.path());
    }
    List<Job> failed = new ArrayList<>();
    try {
      for (Job next : chosen) {
        System.err.printf("[%d/%d] %s", chosen.indexOf(next) + 1, chosen.size(), next.name());
        results.forget(next.table(), next.peer());
        Files.deleteIfExists(profileOf(next));
        if (!run(next, jobs.indexOf(next), results)) {
          results.forget(next.table(), next.peer());
          failed.add(next);
        }
      }
    } finally {
      chosen.forEach(any -> any.fixture().release());
    }
    return failed;
  }

  private List<Job> choose(List<Job> jobs) {
    List<Job> chosen =
        jobs.stream()
            .filter(any -> only.matcher(any.name()).find() && peers.matcher(any.peer()).matches())
            .filter(any -> !core || Plan.isCore(any))
            .toList();
    if (chosen.isEmpty()) {
      throw new BadInputException(
          "No %sjob matches \"%s\" with the peers \"%s\". The jobs are:"
                  .formatted(core ? "core " : "", only, peers)
              + jobs.stream().map(any -> "\n  " + any.name()).collect(Collectors.joining()));
    }
    return chosen;
  }

  /** A job's output is shown only if it fails. */
  private boolean run(Job next, int index, ResultFile results) throws Exception {
    Path log = output.resolve("job.log");
    Launcher launcher = new Launcher(next.fixture().prepare(), profile, scalar, log);
    long startNs = System.nanoTime();
    for (int number = 0; number < next.parts().size(); number++) {
      List<String> command = new ArrayList<>(List.of("--job=" + index, "--part=" + number));
      command.addAll(arguments);
      if (!launcher.run(command)) {
        System.err.printf(" FAILED%n%s", Files.readString(log));
        return false;
      }
    }
    try {
      next.fixture().check(results.recorder(next.table(), next.peer()));
    } catch (IllegalStateException e) {
      System.err.printf(" FAILED%n%s%n", e.getMessage());
      return false;
    }
    System.err.printf(" (%.0f s)%n", (System.nanoTime() - startNs) / 1e9);
    if (Files.exists(profileOf(next))) {
      System.err.println("  The profile is in " + profileOf(next));
    }
    return true;
  }

  private Path profileOf(Job any) {
    return output.resolve(
        "profile-" + any.name().toLowerCase(Locale.ROOT).replaceAll("\\W+", "-") + ".txt");
  }

  private void report(List<Job> jobs, ResultFile results) throws IOException {
    if (!Files.exists(results.path())) {
      throw new BadInputException("There is no " + results.path() + ". Run some jobs first");
    }
    System.out.printf(
        "%n%s%nJava %s, %d processors, added flags %s. The files are in %s.%n",
        new Report(results.read(), jobs).writeTo(output),
        Runtime.version(),
        Runtime.getRuntime().availableProcessors(),
        Launcher.userFlags(),
        output);
  }
}
