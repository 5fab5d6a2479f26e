package io.packtree.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The manual shows only Java, and only Spring properties, that the build compiles and runs. */
class SnippetsTest {
  private static final Pattern JAVA_BLOCK = Pattern.compile("```java\\b(.*?)```", Pattern.DOTALL);
  private static final Pattern SPRING_BLOCK =
      Pattern.compile("```properties\\s+(spring\\..*?)```", Pattern.DOTALL);
  private static final List<Path> EXAMPLES =
      List.of(Path.of("src"), Path.of("../spring-example/src"));

  @Test
  void everyJavaBlockOfTheManualStandsInAnExample() throws IOException {
    assertThatExamplesContain(JAVA_BLOCK, ".java");
  }

  @Test
  void everyBlockOfSpringPropertiesStandsInAnExample() throws IOException {
    assertThatExamplesContain(SPRING_BLOCK, ".properties");
  }

  private static void assertThatExamplesContain(Pattern kind, String ending) throws IOException {
    List<String> sources = new ArrayList<>();
    for (Path directory : EXAMPLES) {
      for (Path source : files(directory, ending)) {
        sources.add(withoutWhitespace(Files.readString(source)));
      }
    }
    List<Path> pages = new ArrayList<>(files(Path.of("../docs"), ".md"));
    pages.add(Path.of("../README.md"));

    int blocks = 0;
    List<String> strays = new ArrayList<>();
    for (Path page : pages) {
      for (Matcher block = kind.matcher(Files.readString(page)); block.find(); blocks++) {
        String snippet = withoutWhitespace(block.group(1));
        if (sources.stream().noneMatch(source -> source.contains(snippet))) {
          strays.add(page.getFileName() + ":" + block.group(1));
        }
      }
    }

    assertThat(blocks).isPositive();
    assertThat(strays).as("blocks that no file in %s contains", EXAMPLES).isEmpty();
  }

  private static List<Path> files(Path directory, String ending) throws IOException {
    try (Stream<Path> files = Files.walk(directory)) {
      return files.filter(file -> file.toString().endsWith(ending)).toList();
    }
  }

  private static String withoutWhitespace(String text) {
    return text.replaceAll("\\s", "");
  }
}
