package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.internal.engine.file.MemoryDisk;
import java.io.IOException;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class StageTest {
  /** The checkpoint's run brings the older value to the main tree after the newer one got there. */
  @Test
  void aCheckpointInTheMiddleOfDrainingLosesNoLaterWrite() throws IOException {
    for (int putsBeforeCheckpoint = 1; putsBeforeCheckpoint < 40; putsBeforeCheckpoint++) {
      try (Database database = Database.open(new MemoryDisk(), Fixtures.tiny())) {
        database.restore(
            sink ->
                LongStream.range(0, 100)
                    .forEach(key -> sink.accept(longBytes(key), longBytes(-1))));
        database.commit(longBytes(1));

        for (int key = 0; key < 100; key++) {
          database.put(longBytes(key), longBytes(key));
          assertThat(database.get(longBytes(key / 2))).isEqualTo(longBytes(key / 2));
          if (key + 1 == putsBeforeCheckpoint) {
            database.checkpoint();
            Fixtures.keepUp(database);
          }
        }
      }
    }
  }
}
