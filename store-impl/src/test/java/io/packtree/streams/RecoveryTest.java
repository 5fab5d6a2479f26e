package io.packtree.streams;

import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static io.packtree.streams.RecoveryTestBase.Context.DOES_NOT_SAY;
import static io.packtree.streams.RecoveryTestBase.Context.FAILS_WHEN_ASKED;
import static io.packtree.streams.RecoveryTestBase.Context.NAMES_A_CHANGELOG;
import static io.packtree.streams.RecoveryTestBase.Context.SAYS_THERE_IS_NONE;
import static io.packtree.streams.StoreTestBase.CHANGELOG;
import static io.packtree.streams.StoreTestBase.key;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.packtree.internal.engine.checkpoint.Forgery;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What becomes of files that cannot be used as they are. */
class RecoveryTest extends RecoveryTestBase {
  enum Flaw {
    ZEROED("neither copy of its header"),
    EMPTIED("neither copy of its header"),
    CUT_SHORT("past its end"),
    FOUND_BY_A_READ("an earlier read found bad bytes"),
    BAD_OFFSETS("offsets are damaged"),
    ANOTHER_FORMAT("written as a key-value TIMESTAMPED store");

    final String reason;

    Flaw(String reason) {
      this.reason = reason;
    }
  }

  private void inflict(Flaw flaw, Context context) throws IOException {
    byte[] bytes = Files.readAllBytes(file());
    switch (flaw) {
      case ZEROED -> Files.write(file(), new byte[bytes.length]);
      case EMPTIED -> Files.write(file(), new byte[0]);
      case CUT_SHORT -> Files.write(file(), Arrays.copyOf(bytes, bytes.length - 1));
      case FOUND_BY_A_READ -> {
        bytes[8192 + 3] ^= 1; // The only leaf follows the headers.
        Files.write(file(), bytes);
        open(context);
        assertThatThrownBy(() -> store.get(key(1)))
            .isInstanceOf(ProcessorStateException.class)
            .hasMessageContaining(file() + " is damaged");
        assertThatThrownBy(() -> store.put(key(2), null)).hasMessageContaining("no more writes");
        store.close();
      }
      case BAD_OFFSETS -> {
        try (Forgery forgery = forgery()) {
          forgery.changeMetadata(metadata -> metadata[0] = 127);
        }
      }
      case ANOTHER_FORMAT -> {
        var plain = store;
        store = PackTreeStores.timestampedKeyValueStore("store").get();
        open(context);
        store.close();
        store = plain;
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void aStoreWithAChangelogIsRebuiltOnce(Flaw flaw) throws IOException {
    Path tasks = task;
    for (Context context : List.of(NAMES_A_CHANGELOG, DOES_NOT_SAY)) {
      task = tasks.resolve(context.name());
      store = PackTreeStores.keyValueStore("store").get();
      write(context);
      inflict(flaw, context);

      assertStartsEmpty(context);

      assertThat(setAside(1)).doesNotExist();
      assertThat(spare(1)).exists();
      write(context);
      assertKept(context);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aStoreWithoutOneRefusesToOpenAndKeepsItsFile(Flaw flaw) throws IOException {
    write(SAYS_THERE_IS_NONE);
    inflict(flaw, SAYS_THERE_IS_NONE);

    for (Context context : List.of(SAYS_THERE_IS_NONE, DOES_NOT_SAY)) {
      assertRefused(context, "has no changelog", flaw.reason, "move " + file().getParent());
    }
  }

  @ParameterizedTest
  @EnumSource
  void whenNobodyKnowsTheFileIsSetAside(Flaw flaw) throws IOException {
    writeAndFlush(DOES_NOT_SAY);
    inflict(flaw, DOES_NOT_SAY);
    byte[] flawed = Files.readAllBytes(file());
    Files.writeString(setAside(1), "from an earlier time");

    assertStartsEmpty(FAILS_WHEN_ASKED);

    assertThat(setAside(1)).hasContent("from an earlier time");
    assertThat(setAside(2)).hasBinaryContent(flawed);
  }

  @Test
  void aCommitWithoutOffsetsShowsThatThereIsNoChangelogAnyMore() throws IOException {
    write(DOES_NOT_SAY);
    open(DOES_NOT_SAY);
    store.commit(Map.of());
    store.close();
    inflict(Flaw.ZEROED, DOES_NOT_SAY);

    assertRefused(DOES_NOT_SAY, "has no changelog");
  }

  @Test
  void stateFromBeforeAChangelogWasAddedIsKeptAndNeverDeleted() throws IOException {
    writeAndFlush(SAYS_THERE_IS_NONE);
    assertKept(NAMES_A_CHANGELOG);
    write(NAMES_A_CHANGELOG);
    inflict(Flaw.ZEROED, NAMES_A_CHANGELOG);
    byte[] onlyCopy = Files.readAllBytes(file());

    assertStartsEmpty(NAMES_A_CHANGELOG);

    assertThat(setAside(1)).hasBinaryContent(onlyCopy);
    write(NAMES_A_CHANGELOG);
    inflict(Flaw.ZEROED, NAMES_A_CHANGELOG);
    assertStartsEmpty(NAMES_A_CHANGELOG);
    assertThat(setAside(2)).doesNotExist();
  }

  @Test
  void rebuildsKeepTheFirstFileOfAWeekAndTheLatest() throws IOException {
    for (String text : List.of("first", "second", "third")) {
      write(NAMES_A_CHANGELOG);
      Files.writeString(file(), text);
      assertStartsEmpty(NAMES_A_CHANGELOG);
    }
    assertThat(spare(1)).hasContent("first");
    assertThat(spare(2)).hasContent("third");
    assertThat(spare(3)).doesNotExist();

    Files.setLastModifiedTime(spare(1), FileTime.from(Instant.now().minus(Duration.ofDays(8))));
    Files.writeString(file(), "fourth");
    assertStartsEmpty(NAMES_A_CHANGELOG);

    assertThat(spare(1)).hasContent("fourth");
  }

  @ParameterizedTest
  @EnumSource
  void aStoreWhoseChangelogExpiresKeepsItsFileForGood(Flaw flaw) throws IOException {
    properties.put("topic.cleanup.policy", "compact,delete");
    write(NAMES_A_CHANGELOG);
    inflict(flaw, NAMES_A_CHANGELOG);

    assertStartsEmpty(NAMES_A_CHANGELOG);

    assertThat(setAside(1)).exists();
  }

  /** Streams commits no offsets for a task that it has marked as corrupt. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void stateWithoutAnOffsetIsReplayedOverUnlessItIsOldOrMayBeAborted(boolean isExactlyOnce)
      throws IOException {
    properties.putAll(isExactlyOnce ? CommitTest.EXACTLY_ONCE : Map.of());
    for (var offsets : List.of(Map.of(CHANGELOG, -4L), Map.<TopicPartition, Long>of())) {
      write(NAMES_A_CHANGELOG);
      open(NAMES_A_CHANGELOG);
      store.commit(offsets);
      store.close();
      if (!isExactlyOnce) {
        assertKept(NAMES_A_CHANGELOG);
        age(Duration.ofHours(13));
      }

      assertStartsEmpty(NAMES_A_CHANGELOG);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"NAMES_A_CHANGELOG", "SAYS_THERE_IS_NONE", "DOES_NOT_SAY"})
  void anOldCheckpointIsNotReplayedFromOnceWritesWereLost(Context context) throws IOException {
    // Only a transaction makes a close drop the writes of a store without a changelog.
    properties.putAll(
        context == SAYS_THERE_IS_NONE ? CommitTest.TRANSACTIONAL : CommitTest.EXACTLY_ONCE);
    write(context);
    age(Duration.ofHours(11));
    open(context);
    store.put(key(2), longBytes(2));
    store.close();
    assertKept(context);

    age(Duration.ofHours(2));

    if (context == SAYS_THERE_IS_NONE) {
      assertKept(context);
    } else {
      properties.put("packtree.checkpoint.max.age.ms", Duration.ofHours(14).toMillis());
      assertKept(context);
      properties.remove("packtree.checkpoint.max.age.ms");
      assertStartsEmpty(context);
    }
  }

  @Test
  void aStoreThatWasClosedCleanlyIsKeptAtAnyAge() throws IOException {
    write(NAMES_A_CHANGELOG);
    age(Duration.ofDays(100));

    assertKept(NAMES_A_CHANGELOG);
  }

  private void age(Duration age) throws IOException {
    try (Forgery forgery = forgery()) {
      forgery.ageBy(age.toMillis());
    }
  }

  @ParameterizedTest
  @EnumSource
  void aNewerFormatIsRefusedAndNeverTakenForDamage(Context context) throws IOException {
    write(context);
    try (Forgery forgery = forgery()) {
      forgery.claimNextVersion();
    }

    assertRefused(context, file() + " has format version", "Upgrade PackTree");
  }

  @Test
  void aSecondOpenerIsRefusedAndTheFirstGoesOn() throws IOException {
    write(NAMES_A_CHANGELOG);
    var first = store;
    open(NAMES_A_CHANGELOG);
    store = PackTreeStores.keyValueStore("store").get();

    assertRefused(NAMES_A_CHANGELOG, file().getParent() + " is already open in this process");
    task = task.resolve("packtree").resolve("..");
    assertRefused(NAMES_A_CHANGELOG, "is already open in this process");

    assertThat(first.get(key(1))).isEqualTo(longBytes(1));
    first.close();
    assertKept(NAMES_A_CHANGELOG);
  }

  @Test
  void aDirectoryThatCannotBeMadeIsNamedWithoutAPercentSign() throws IOException {
    task = Files.createDirectory(task.resolve("100%"));
    Files.createFile(task.resolve("packtree"));

    assertThatThrownBy(() -> open(NAMES_A_CHANGELOG))
        .isInstanceOf(ProcessorStateException.class)
        .hasMessageContaining("100_")
        .hasMessageNotContaining("%");
  }

  @Test
  void forgedOffsetsAndPositionsLeaveAStoreThatWorks() throws IOException {
    FakeContext context = new FakeContext(task, properties);
    context.processing(300);
    context.open(store).put(key(1), longBytes(1));
    store.commit(Map.of(CHANGELOG, 700L));
    store.close();
    byte[] sound = Files.readAllBytes(file());

    int rebuilt = 0;
    for (long seed = 0; seed < 80; seed++) {
      Files.write(file(), sound);
      SplittableRandom random = new SplittableRandom(seed);
      try (Forgery forgery = forgery()) {
        forgery.changeMetadata(metadata -> Forgery.mutate(metadata, random));
      }
      context.open(store);
      rebuilt += store.get(key(1)) == null ? 1 : 0;
      store.put(key(2), longBytes(seed));
      store.commit(Map.of(CHANGELOG, seed));

      context.open(store);
      assertThat(store.committedOffset(CHANGELOG)).isEqualTo(seed);
      assertThat(store.get(key(2))).isEqualTo(longBytes(seed));
      store.close();
    }
    assertThat(rebuilt).isStrictlyBetween(0, 80);
  }
}
