package io.packtree.internal.engine.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LocalFileTest {
  private final SplittableRandom random = new SplittableRandom(1);
  @TempDir Path directory;

  private void roundTrip(LocalFile file) throws IOException {
    byte[] written = new byte[random.nextInt(400_000)];
    random.nextBytes(written);
    long position = random.nextInt(1000);
    file.write(position, written, written.length);
    byte[] read = new byte[written.length];
    file.read(position, read, read.length);
    assertArrayEquals(written, read);
  }

  @RepeatedTest(10)
  void interruptsInTheMiddleOfCallsHarmNothing() throws Exception {
    try (LocalFile file = LocalFile.open(directory.resolve("file"), "rw")) {
      FutureTask<Void> work =
          new FutureTask<>(
              () -> {
                for (int i = 0; i < 20; i++) {
                  Thread.interrupted();
                  roundTrip(file);
                }
                return null;
              });
      Thread worker = new Thread(work);
      worker.start();
      while (!work.isDone()) {
        Thread.sleep(1);
        worker.interrupt();
      }
      work.get();

      roundTrip(file);
      file.sync();
    }
  }

  @Test
  void aReadPastTheEndFailsAndSoDoesOneAfterTheClose() throws IOException {
    LocalFile file = LocalFile.open(directory.resolve("file"), "rw");
    file.write(0, new byte[10], 10);

    assertThat(file.size()).isEqualTo(10);
    assertThatThrownBy(() -> file.read(5, new byte[6], 6)).isInstanceOf(EOFException.class);
    file.close();
    assertThatThrownBy(() -> file.read(0, new byte[1], 1)).isInstanceOf(IOException.class);
  }
}
