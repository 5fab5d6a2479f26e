package io.packtree.codecs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Expands the macros of a template into Java. The build runs this file as a program.
 *
 * <p>Plain Java cannot demand inlining. Where the JIT declines it, a vector is boxed on the heap
 * and a constant width becomes a variable. So the kernels share their steps as macros, not as
 * methods.
 *
 * <p>{@code #define name(a, b)} starts a macro and {@code #end} ends it. A line {@code #name(x, y)}
 * becomes its body, with {@code x} for each {@code ${a}} and {@code y} for each {@code ${b}}. Only
 * a comma and a space separate arguments. A template may use the macros of those before it.
 */
final class KernelGenerator {
  private static final Pattern DEFINITION =
      Pattern.compile("(?ms)^#define (\\w+)\\((.*?)\\)\\n(.*?)^#end\\n");
  private static final Pattern USE = Pattern.compile("(?m)^( *)#(\\w+)\\((.*)\\)\\n");

  private record Macro(String parameters, String body) {}

  private final Map<String, Macro> macros = new HashMap<>();

  private KernelGenerator() {}

  /** Takes pairs of paths: a template, and the Java file to make of it. */
  public static void main(String[] args) throws IOException {
    KernelGenerator generator = new KernelGenerator();
    for (int i = 0; i < args.length; i += 2) {
      String template = Files.readString(Path.of(args[i])).replace("\r\n", "\n");
      write(generator.generate(template), Path.of(args[i + 1]));
    }
  }

  private static void write(String source, Path target) throws IOException {
    // An untouched file spares the build a compilation.
    if (!Files.exists(target) || !Files.readString(target).equals(source)) {
      Files.createDirectories(target.getParent());
      Files.writeString(target, source);
    }
  }

  private String generate(String template) {
    String text =
        DEFINITION
            .matcher(template)
            .replaceAll(
                definition -> {
                  macros.put(
                      definition.group(1), new Macro(definition.group(2), definition.group(3)));
                  return "";
                });
    return expand(text);
  }

  private String expand(String text) {
    return USE.matcher(text)
        .replaceAll(
            use -> {
              String body = expand(substitute(use.group(2), use.group(3)));
              return Matcher.quoteReplacement(body.indent(use.group(1).length()));
            });
  }

  private String substitute(String name, String argumentList) {
    Macro macro = macros.get(name);
    if (macro == null) {
      throw new IllegalArgumentException("The template does not define #" + name);
    }
    String[] parameters = macro.parameters().split(", ", -1);
    String[] arguments = argumentList.split(", ", -1);
    if (arguments.length != parameters.length) {
      throw new IllegalArgumentException(
          "#" + name + " takes (" + macro.parameters() + ") but got (" + argumentList + ")");
    }
    String body = macro.body();
    for (int i = 0; i < parameters.length; i++) {
      body = body.replace("${" + parameters[i] + "}", arguments[i]);
    }
    return body;
  }
}
