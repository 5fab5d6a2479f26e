package io.packtree.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Holds the public API to its record, to which lines are added but from which none is taken. */
class PublicApiTest {
  private static final Path RECORD = Path.of("src/test/public-api.txt");

  private static SortedSet<String> actual;
  private static SortedSet<String> recorded;

  @BeforeAll
  static void read() throws IOException, ReflectiveOperationException {
    actual = PublicApi.describe();
    recorded = new TreeSet<>(Files.readAllLines(RECORD));
    if (Boolean.getBoolean("api.record")) {
      recorded.addAll(actual);
      Files.writeString(RECORD, String.join("\n", recorded) + "\n");
    }
  }

  @Test
  void nothingRecordedIsRemovedOrChanged() {
    assertNone(
        without(recorded, actual),
        "Users rely on these lines of " + RECORD + ". Restore them, and add beside them instead:");
  }

  @Test
  void everyAdditionIsRecorded() {
    assertNone(
        without(actual, recorded),
        """
        This is new, and would be supported for good. Hide it, or record it with
          mvn -pl store-impl -am test -Dtest=PublicApiTest -Dapi.record""");
  }

  @Test
  void noSignatureNamesAnInternalType() {
    assertNone(
        actual.stream().filter(line -> line.contains("io.packtree.internal.")).toList(),
        "These expose an internal type:");
  }

  private static List<String> without(Collection<String> lines, Collection<String> others) {
    return lines.stream().filter(line -> !others.contains(line)).toList();
  }

  private static void assertNone(List<String> lines, String complaint) {
    assertThat(lines).withFailMessage("%s%n%s", complaint, String.join("\n", lines)).isEmpty();
  }
}
