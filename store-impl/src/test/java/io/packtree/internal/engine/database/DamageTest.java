package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.database.Fixtures.assertHolds;
import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.DamagedFileException;
import io.packtree.internal.engine.file.Disk;
import io.packtree.internal.engine.file.SimulatedDisk;
import java.io.IOException;
import java.util.NavigableMap;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A file gives its last commit exactly, or is reported as damaged, now and at the next opening. */
class DamageTest {
  private static final String FILE = "data.packtree";

  private final Options options = Fixtures.tiny();
  private final SimulatedDisk sound = new SimulatedDisk();
  private final NavigableMap<byte[], byte[]> model = Fixtures.newModel();
  private byte[] bytes;

  /** Two checkpoints, so that the file has an outdated state to fall back to by mistake. */
  @BeforeEach
  void write() throws IOException {
    try (Database database = Database.open(sound, options);
        Disk.File file = sound.open(FILE)) {
      for (long commit = 1; commit <= 2; commit++) {
        for (long key = 0; key < 60; key++) {
          model.put(longBytes(key * key), new byte[(int) (key + commit) % 50]);
        }
        model.forEach(database::put);
        database.commit(longBytes(commit));
        database.checkpoint();
      }
      database.close();
      bytes = new byte[(int) file.size()];
      file.read(0, bytes, bytes.length);
    }
  }

  private boolean isReportedAsDamaged(byte[] content, int length) throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    try (Disk.File file = disk.open(FILE)) {
      file.write(0, content, length);
    }
    try (Database database = Database.open(disk, options)) {
      assertThat(database.lastCommit().metadata()).isEqualTo(longBytes(2));
      try (Snapshot snapshot = database.snapshot()) {
        assertHolds(model, snapshot.cursor(KeyRange.ALL, true));
      }
      database.check();
      return false;
    } catch (DamagedFileException e) {
      assertThat(e.getMessage()).contains(FILE);
      assertThatThrownBy(() -> Database.open(disk, options))
          .isInstanceOf(DamagedFileException.class);
      return true;
    }
  }

  @Test
  void aBitFlippedInAnyByte() throws IOException {
    int reported = 0;
    for (int at = 0; at < bytes.length; at++) {
      bytes[at] ^= (byte) (1 << at % 8);
      reported += isReportedAsDamaged(bytes, bytes.length) ? 1 : 0;
      bytes[at] ^= (byte) (1 << at % 8);
    }
    assertThat(reported).isGreaterThan(model.values().stream().mapToInt(v -> v.length).sum());
  }

  @Test
  void aFileCutShortAnywhere() throws IOException {
    for (int length = 0; length < bytes.length; length += 61) {
      assertThat(isReportedAsDamaged(bytes, length)).isTrue();
    }
  }

  @Test
  void oneHeaderIsEnough() throws IOException {
    for (int header : new int[] {0, 4096}) {
      byte[] torn = bytes.clone();
      torn[header + 20] ^= 1;
      assertThat(isReportedAsDamaged(torn, torn.length)).isFalse();
    }
  }
}
