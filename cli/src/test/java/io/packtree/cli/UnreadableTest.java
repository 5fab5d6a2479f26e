package io.packtree.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Permissions would not stop root. Nobody can read a link that leads to itself. */
class UnreadableTest extends CommandTestBase {
  @TempDir Path backups;

  @ParameterizedTest
  @ValueSource(strings = {"show", "get", "stats", "verify", "dump", "backup", "to-rocksdb"})
  void onlyLostAndFoundIsPassedOver(String command) throws IOException {
    writeNumbers("s", 10, 8);
    makeUnreadable("lost+found");
    Path other = makeUnreadable("other-application");

    Outcome refused = runOnVolume(command);
    assertThat(refused.status()).isEqualTo(1);
    assertThat(refused.err()).contains("Cannot read " + other).doesNotContain("lost+found");
    assertThat(backups).isEmptyDirectory();
    assertThat(dataOf("s")).exists();

    Files.delete(other);
    Outcome done = runOnVolume(command);
    assertThat(done.status()).isZero();
    assertThat(done.err()).isEmpty();
    assertThat(done.out()).isNotEmpty();
  }

  private Path makeUnreadable(String name) throws IOException {
    return Files.createSymbolicLink(application.resolve(name), Path.of(name));
  }

  private Outcome runOnVolume(String command) {
    List<Object> rest =
        switch (command) {
          case "get" -> List.of(1);
          case "backup" -> List.of(backups.resolve("b"));
          default -> List.of();
        };
    return runWith(
        new StringWriter(),
        new StringWriter(),
        Stream.concat(Stream.of(command, application), rest.stream()).toArray());
  }
}
