package io.packtree.cli;

import java.io.PrintWriter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "show",
    description = {
      "Prints entries for people: keys, times, headers and values.",
      "Without --key and --value, it guesses the types from each store's first entries."
    })
class Show extends EntryCommand {
  @Option(
      names = "--from",
      paramLabel = "KEY",
      description = "The first key, written as in the output.")
  @Nullable String from;

  @Option(names = "--to", paramLabel = "KEY", description = "The last key, which is included.")
  @Nullable String to;

  Show(PrintWriter out, PrintWriter err) {
    super(out, err);
  }

  @Override
  final Keys keys(Type type, boolean uuidsAreText) {
    return Keys.between(
        type, parse("--from", from, type, uuidsAreText), parse("--to", to, type, uuidsAreText));
  }

  private static byte @Nullable [] parse(
      String option, @Nullable String key, Type type, boolean uuidsAreText) {
    try {
      return key == null ? null : type.parse(key, uuidsAreText);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(option + " " + e.getMessage(), e);
    }
  }
}
