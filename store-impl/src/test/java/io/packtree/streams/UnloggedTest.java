package io.packtree.streams;

import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static io.packtree.streams.StoreTestBase.CHANGELOG;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.internal.kafka.store.AbstractStore;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.internals.InternalProcessorContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A store without a changelog holds the only copy of its writes, committed or not. */
@ParameterizedClass
@EnumSource(StoreKind.class)
class UnloggedTest {
  private static final String GUARANTEE = "processing.guarantee";
  private static final String INTERVAL = "packtree.checkpoint.interval.ms";

  private final StoreKind kind;
  private final List<StateStore> stores = new ArrayList<>();
  @TempDir Path directory;

  UnloggedTest(StoreKind kind) {
    this.kind = kind;
  }

  @AfterEach
  void close() {
    stores.forEach(StateStore::close);
  }

  private StateStore open(String task, boolean logged, Map<String, ?> properties) {
    FakeContext fake = new FakeContext(directory.resolve(task), properties);
    InvocationHandler runtime =
        (proxy, method, arguments) -> {
          if (method.getName().equals("changelogFor")) {
            return logged ? CHANGELOG.topic() : null;
          }
          return FakeContext.class
              .getMethod(method.getName(), method.getParameterTypes())
              .invoke(fake, arguments);
        };
    Class<?>[] types = {InternalProcessorContext.class};
    StateStore store = kind.create("store");
    stores.add(store);
    store.init(
        (StateStoreContext) Proxy.newProxyInstance(getClass().getClassLoader(), types, runtime),
        store);
    return store;
  }

  private Map<Long, Long> write(StateStore store, long fromKey, long toKey) {
    Map<Long, Long> written = new HashMap<>();
    for (long key = fromKey; key < toKey; key++) {
      kind.put(store, key, longBytes(key));
      written.put(key, key);
    }
    return written;
  }

  private static long checkpoints(StateStore store) {
    return ((AbstractStore) store).statistics().checkpoints();
  }

  private static void awaitAllOnDisk(StateStore store) {
    var database = ((AbstractStore) store).opened().database();
    TaskFiles.eventually(
        () ->
            !database.hasUncommittedWrites()
                && database.statistics().durableCommitTimeMs() == database.lastCommit().timeMs());
  }

  private Map<Long, Long> contentsAfterAKill(String task, boolean logged) throws IOException {
    String copy = "killed" + stores.size();
    TaskFiles.copy(directory.resolve(task), directory.resolve(copy));
    return kind.contents(open(copy, logged, Map.of()));
  }

  /** As from {@code Processor.close()}, which Streams calls after the last commit. */
  @ParameterizedTest
  @ValueSource(strings = {"at_least_once", "exactly_once_v2"})
  void writesAfterTheLastCommitSurviveACleanStop(String guarantee) {
    Map<String, ?> properties = Map.of(GUARANTEE, guarantee, INTERVAL, 3_600_000);
    StateStore store = open("task", false, properties);
    Map<Long, Long> written = write(store, 0, 10);
    store.commit(Map.of());

    written.putAll(write(store, 10, 11));
    store.close();

    assertThat(kind.contents(open("task", false, properties))).isEqualTo(written);
  }

  @Test
  void writesReachTheDiskWithoutAnyCommit() throws IOException {
    StateStore store = open("task", false, Map.of(INTERVAL, 400));

    Map<Long, Long> written = write(store, 0, 2000);
    awaitAllOnDisk(store);

    assertThat(contentsAfterAKill("task", false)).isEqualTo(written);
  }

  @Test
  void commitsInTheBackgroundLoseNoWriteThatRacesThem() {
    StateStore store = open("task", false, Map.of(INTERVAL, 0));
    Map<Long, Long> written = new HashMap<>();
    for (long key = 0; checkpoints(store) < 20; key += 100) {
      written.putAll(write(store, key, key + 100));
    }
    store.close();

    assertThat(kind.contents(open("task", false, Map.of()))).isEqualTo(written);
  }

  @Test
  void nothingIsCommittedThatATransactionMayTakeBack() throws IOException {
    StateStore logged = open("logged", true, Map.of(GUARANTEE, "exactly_once_v2", INTERVAL, 2));
    Map<String, Object> properties = new HashMap<>(CommitTest.TRANSACTIONAL);
    properties.put(INTERVAL, 2);
    StateStore transactional = open("transactional", false, properties);
    StateStore unlogged =
        open("unlogged", false, Map.of(GUARANTEE, "exactly_once_v2", INTERVAL, 2));
    write(logged, 0, 10);
    write(unlogged, 0, 10);
    write(transactional, 0, 10);

    // It shares the others' threads and interval, so they have had as many turns.
    StateStore witness = open("witness", false, Map.of(INTERVAL, 2));
    for (long turn = 0; turn < 5; turn++) {
      write(witness, turn, turn + 1);
      awaitAllOnDisk(witness);
    }

    assertThat(contentsAfterAKill("logged", true)).isEmpty();
    assertThat(contentsAfterAKill("unlogged", false)).isEmpty();
    assertThat(contentsAfterAKill("transactional", false)).isEmpty();
    logged.close();
    transactional.close();
    assertThat(kind.contents(open("logged", true, Map.of()))).isEmpty();
    assertThat(kind.contents(open("transactional", false, Map.of()))).isEmpty();
  }

  @Test
  void aCommitThatSkipsTheSyncStillReachesTheDisk() throws IOException {
    StateStore store = open("task", false, Map.of("packtree.commit.sync", false, INTERVAL, 100));
    Map<Long, Long> written = write(store, 0, 10);

    store.commit(Map.of());
    awaitAllOnDisk(store);

    assertThat(contentsAfterAKill("task", false)).isEqualTo(written);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  @SuppressWarnings("deprecation")
  void aSettingLetsCommitsSkipTheSync(boolean sync) {
    StateStore store =
        open("task", false, Map.of("packtree.commit.sync", sync, INTERVAL, 3_600_000));
    Map<Long, Long> written = new HashMap<>();
    for (long key = 0; key < 10; key++) {
      written.putAll(write(store, key, key + 1));
      if (key % 2 == 0) {
        store.commit(Map.of());
      } else {
        store.flush();
      }
    }

    assertThat(checkpoints(store)).isEqualTo(sync ? 10 : 0);
    store.close();
    assertThat(kind.contents(open("task", false, Map.of()))).isEqualTo(written);
  }
}
