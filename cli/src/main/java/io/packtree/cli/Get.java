package io.packtree.cli;

import java.io.PrintWriter;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "get",
    description = "Prints a key's value, or all its windows, sessions or versions, as show does.")
final class Get extends EntryCommand {
  @Parameters(index = "1", paramLabel = "KEY", description = "The key, written as show prints it.")
  private String key = "";

  Get(PrintWriter out, PrintWriter err) {
    super(out, err);
  }

  @Override
  Keys keys(Type type, boolean uuidsAreText) {
    return Keys.of(type.parse(key, uuidsAreText));
  }

  @Override
  boolean listsEveryStore() {
    return false;
  }

  @Override
  void foundNothing() {
    report(
        Status.NOT_FOUND,
        "No store had an entry for '%s' at its last checkpoint.%s"
            .formatted(key, keyType == null ? " The key's type was guessed; --key names it." : ""));
  }
}
