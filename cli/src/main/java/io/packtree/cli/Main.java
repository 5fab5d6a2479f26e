package io.packtree.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

@Command(
    name = "packtree",
    description =
        "Reads the PackTree stores of an application, running or not. Only to-rocksdb changes any.",
    mixinStandardHelpOptions = true,
    exitCodeListHeading = "%nExit status (the highest, if stores differ):%n",
    scope = ScopeType.INHERIT)
final class Main {
  private Main() {}

  public static void main(String[] arguments) {
    // System.out would hide a closed pipe or a full disk.
    PrintWriter out = new PrintWriter(new FileOutputStream(FileDescriptor.out), false, UTF_8);
    System.exit(run(out, new PrintWriter(System.err, true, UTF_8), arguments));
  }

  static int run(PrintWriter out, PrintWriter err, String... arguments) {
    CommandLine command =
        new CommandLine(new Main())
            .addSubcommand(new Show(out, err))
            .addSubcommand(new Get(out, err))
            .addSubcommand(new Stats(out, err))
            .addSubcommand(new Verify(out, err))
            .addSubcommand(new BackupCommand(out, err))
            .addSubcommand(new Dump(out, err))
            .addSubcommand(new ToRocksDb(out, err))
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setParameterExceptionHandler(Main::explain)
            .setExpandAtFiles(false) // A key may start with @.
            .setOut(out)
            .setErr(err);
    describe(command);
    int status = command.execute(arguments);
    out.flush();
    return status;
  }

  /** Picocli's own handler would repeat an argument as it is, and a shell may have found that. */
  private static int explain(ParameterException mistake, String[] arguments) {
    CommandLine command = mistake.getCommandLine();
    command.getErr().println(Escapes.message(mistake.getMessage()));
    if (!UnmatchedArgumentException.printSuggestions(mistake, command.getErr())) {
      command.usage(command.getErr());
    }
    return Status.USAGE.code;
  }

  private static void describe(CommandLine command) {
    Map<String, String> statuses = new LinkedHashMap<>();
    for (Status status : Status.values()) {
      statuses.put(String.valueOf(status.code), status.meaning);
    }
    command.getCommandSpec().usageMessage().exitCodeList(statuses);
    command
        .getCommandSpec()
        .version("packtree " + Main.class.getPackage().getImplementationVersion());
    command.getSubcommands().values().forEach(Main::describe);
  }
}
