package io.packtree.cli;

import java.io.PrintWriter;
import java.util.stream.Stream;
import picocli.CommandLine.Command;

@Command(
    name = "dump",
    description = {
      "Prints entries as they are stored, in a form that never changes.",
      "Bytes other than printable ASCII are written as \\xNN, and a backslash as \\\\.",
      "With --key or --value, it prints what show does."
    })
final class Dump extends Show {
  Dump(PrintWriter out, PrintWriter err) {
    super(out, err);
  }

  @Override
  boolean isRaw() {
    return keyType == null && valueType == null;
  }

  @Override
  void foundNothing() {
    if (isRaw() && Stream.of(from, to).anyMatch(key -> key != null && key.matches("-?\\d+"))) {
      tell(
          "No key is in that range, which dump takes for text. For numbers, add --key long or"
              + " --key int, or use show.");
    }
  }
}
