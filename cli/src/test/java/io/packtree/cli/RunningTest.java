package io.packtree.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The command beside a store that is open. Its own output sets off the store's next step. */
class RunningTest extends CommandTestBase {
  private static final int KEYS = 4000;

  @TempDir Path temporary;

  /** Runs an action once, when it is first given some text. */
  private static StringWriter at(String trigger, Runnable action) {
    return new StringWriter() {
      private boolean hasRun;

      @Override
      public void write(String text, int offset, int length) {
        super.write(text, offset, length);
        if (!hasRun && text.contains(trigger)) {
          hasRun = true;
          action.run();
        }
      }
    };
  }

  private Outcome quietly(Object... arguments) {
    return runWith(new StringWriter(), new StringWriter(), arguments);
  }

  private Outcome dumpWhile(Runnable action) {
    return runWith(at("\\x00", action), new StringWriter(), "dump", application);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void theLastCheckpointIsReadAndTheStoreKeepsItsLock() throws IOException {
    KeyValueStore<Bytes, byte[]> store = start("s", application, Map.of());
    try {
      store.commit(Map.of());
      assertThat(quietly("show", application).err()).contains("was empty at its last checkpoint");
      store.put(number(1), text("committed"));
      store.commit(Map.of());
      assertThat(quietly("get", application, 1).out()).endsWith("1\tcommitted");
      for (String command : List.of("show", "dump", "stats", "verify")) {
        assertThat(quietly(command, application).status()).isZero();
      }
      assertThat(quietly("backup", application, temporary.resolve("b")).status()).isZero();
      Object inode = Files.getAttribute(directoryOf("s").resolve("lock"), "unix:ino");
      assertThat(Files.readString(Path.of("/proc/locks"))).contains(":" + inode + " ");
    } finally {
      store.close();
    }
  }

  @Test
  void aStoreStartsAndCommitsWhileItIsRead() {
    writeNumbers("s", KEYS, 40);
    List<String> before = run("dump", application).out();
    Outcome outcome =
        dumpWhile(() -> write(keyValueStore("s"), store -> store.put(number(0), text("new"))));
    assertThat(outcome.status()).as(outcome.err()).isZero();
    assertThat(outcome.out()).isEqualTo(before);
    assertThat(outcome.err()).contains("had its checkpoint replaced meanwhile");
  }

  @Test
  void aDumpThatIsOutrunStopsAtRightEntriesAndACopyGivesThemAll() {
    try (RunningStore store = new RunningStore(application, KEYS, 40)) {
      List<String> before = quietly("dump", application).out();
      Outcome outrun = dumpWhile(store::rewriteTwice);
      assertThat(outrun.status()).isEqualTo(4);
      assertThat(outrun.err()).contains("replaced", "--copy").doesNotContain("damaged");
      assertThat(outrun.out())
          .hasSizeBetween(2, KEYS)
          .isEqualTo(before.subList(0, outrun.out().size()));

      before = quietly("dump", application).out();
      Outcome copied =
          runWith(
              at("\\x00", store::rewriteTwice),
              new StringWriter(),
              "dump",
              "--copy",
              "--temp-dir",
              temporary,
              application);
      assertThat(copied.status()).as(copied.err()).isZero();
      assertThat(copied.out()).isEqualTo(before);
      assertThat(temporary).isEmptyDirectory();
    }
  }

  @Test
  void verifyStartsOverOnACopy() {
    try (RunningStore store = new RunningStore(application, KEYS, 4300)) {
      Outcome outcome =
          runWith(
              new StringWriter(),
              at("10%", store::rewriteTwice),
              "verify",
              "--temp-dir",
              temporary,
              application);
      assertThat(outcome.out()).containsExactly("[1/1] ok " + directoryOf("s"));
      assertThat(outcome.err()).contains("Starting over on a copy");
      assertThat(temporary).isEmptyDirectory();
    }
  }

  @Test
  void damageIsDamageThoughTheCheckpointWasReplaced() throws IOException {
    // A store that really ran would find the damage itself. So its next header comes by hand.
    writeNumbers("s", KEYS, 40);
    byte[] older = Files.readAllBytes(dataOf("s"));
    write(keyValueStore("s"), store -> store.put(number(0), text("new")));
    byte[] newer = Files.readAllBytes(dataOf("s"));
    byte[] lastValue = new byte[40];
    new SplittableRandom(KEYS - 1).nextBytes(lastValue);
    flipBit("s", new String(newer, ISO_8859_1).indexOf(new String(lastValue, ISO_8859_1)));
    writeHeadersOf(older);

    Outcome outcome = dumpWhile(() -> writeHeadersOf(newer));
    assertThat(outcome.status()).isEqualTo(5);
    assertThat(outcome.out()).hasSizeGreaterThan(KEYS / 2);
    assertThat(outcome.err()).contains("a checksum is wrong").doesNotContain("replaced");
  }

  private void writeHeadersOf(byte[] file) {
    try {
      Files.write(dataOf("s"), Arrays.copyOf(file, 8192), StandardOpenOption.WRITE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
