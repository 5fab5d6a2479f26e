package io.packtree.examples.demo;

import io.packtree.codecs.Kernel;
import io.packtree.examples.internal.LocalBroker;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.apache.kafka.common.errors.InterruptException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The demo's command line, and its steps in order. */
@Command(
    name = "demo",
    description = "Totals events by id on a real broker, with RocksDB and with PackTree.")
final class Demo implements Callable<Integer> {
  private static final int GENERATED_EVENTS = 1_000_000;
  private static final int WARM_UP_EVENTS = 150_000;
  private static final int INTERRUPTED = 130;

  @Option(
      names = "--events",
      paramLabel = "FILE",
      description =
          "A CSV or CSV.gz file of id, epoch-millisecond timestamp and amount. Default: generated events.")
  private String eventFile = "";

  @Option(names = "--dry-run", description = "Only read the events and print their totals.")
  private boolean dryRun;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  @SuppressWarnings("NullAway.Init") // Set by picocli.
  @Spec
  private CommandSpec command;

  public static void main(String[] arguments) {
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger.defaultLogLevel", "off");
    System.exit(new CommandLine(new Demo()).execute(arguments));
  }

  @Override
  public Integer call() throws Exception {
    PrintWriter out = command.commandLine().getOut();
    try {
      Workload workload =
          eventFile.isEmpty()
              ? Workload.generate(GENERATED_EVENTS)
              : Workload.of(EventFile.read(eventPath()));
      if (dryRun) {
        out.print(workload.totals().summary());
      } else {
        compareStores(workload, out);
      }
      return ExitCode.OK;
    } catch (BadInputException e) {
      command.commandLine().getErr().println("Error: " + e.getMessage());
      return ExitCode.USAGE;
    } catch (InterruptedException | InterruptException e) {
      out.println(" stopped");
      return INTERRUPTED;
    } finally {
      out.flush();
    }
  }

  /** Shells leave the tilde in {@code -Devents=~/file} as it is. */
  private Path eventPath() {
    return eventFile.startsWith("~/")
        ? Path.of(System.getProperty("user.home"), eventFile.substring(2))
        : Path.of(eventFile);
  }

  private static void compareStores(Workload workload, PrintWriter out) throws Exception {
    Progress progress = new Progress(out);
    progress.begin("Starting a Kafka broker");
    try (Scratch scratch = new Scratch();
        LocalBroker broker = LocalBroker.start(scratch.resolve("broker"))) {
      progress.end();
      Path state = scratch.resolve("state");

      progress.begin(String.format(Locale.ROOT, "Sending %,d events", workload.events().size()));
      Trial trial = new Trial(broker.address(), "events", workload, state);
      trial.publish();
      progress.end();

      // Otherwise the first store would pay for compiling the code of Kafka that both use.
      progress.begin("Warming up both stores");
      Trial warmUp =
          new Trial(broker.address(), "warm-up", Workload.generate(WARM_UP_EVENTS), state);
      warmUp.publish();
      Progress unseen = new Progress(new PrintWriter(Writer.nullWriter()));
      warmUp.run(Store.rocksDb(), unseen);
      warmUp.run(Store.packTree(), unseen);
      progress.end();

      Result rocksDb = trial.run(Store.rocksDb(), progress);
      Result packTree = trial.run(Store.packTree(), progress);

      out.printf("%nAfter the restore, both stores agree with the input on every total:%n");
      out.println(workload.totals().summary());
      out.println(Result.table(rocksDb, packTree));
      out.printf("%nOne partition, one stream thread, record cache off.%n");
      out.println(Kernel.explanation());
    }
  }
}
