package io.packtree.streams;

import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static io.packtree.streams.StoreTestBase.CHANGELOG;
import static io.packtree.streams.StoreTestBase.key;
import static io.packtree.streams.StoreTestBase.keysOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.packtree.internal.engine.checkpoint.Forgery;
import io.packtree.internal.engine.file.LocalDisk;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.internals.InternalProcessorContext;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** One store, and contexts that tell it different things about its changelog. */
abstract class RecoveryTestBase {
  enum Context {
    NAMES_A_CHANGELOG,
    SAYS_THERE_IS_NONE,
    /** It has the public API only. */
    DOES_NOT_SAY,
    FAILS_WHEN_ASKED
  }

  static final long NOTHING_YET = -4;

  /** Another store of the task, which has the changelog whatever the context says of ours. */
  static final String LOGGED_NEIGHBOUR = "neighbour";

  @TempDir Path task;
  final Map<String, Object> properties = new HashMap<>();
  KeyValueStore<Bytes, byte[]> store = PackTreeStores.keyValueStore("store").get();

  @AfterEach
  void close() {
    store.close();
  }

  void open(Context context) {
    store.init(contextOf(context, task, properties), store);
  }

  static StateStoreContext contextOf(Context context, Path task, Map<String, ?> properties) {
    FakeContext fake = new FakeContext(task, properties);
    return context == Context.DOES_NOT_SAY ? fake : withInternals(fake, context);
  }

  private static StateStoreContext withInternals(FakeContext fake, Context context) {
    InvocationHandler handler =
        (proxy, method, arguments) -> {
          if (method.getName().equals("currentSystemTimeMs")) {
            return System.currentTimeMillis();
          }
          if (!method.getName().equals("changelogFor")) {
            return FakeContext.class
                .getMethod(method.getName(), method.getParameterTypes())
                .invoke(fake, arguments);
          }
          if (context == Context.FAILS_WHEN_ASKED) {
            throw new NoSuchMethodError("changelogFor");
          }
          boolean isLogged =
              context == Context.NAMES_A_CHANGELOG || arguments[0].equals(LOGGED_NEIGHBOUR);
          return isLogged ? CHANGELOG.topic() : null;
        };
    return (StateStoreContext)
        Proxy.newProxyInstance(
            FakeContext.class.getClassLoader(),
            new Class<?>[] {InternalProcessorContext.class},
            handler);
  }

  /** Leaves a closed store with key 1, committed at offset 7 unless it has no changelog. */
  void write(Context context) {
    open(context);
    store.put(key(1), longBytes(1));
    store.commit(context == Context.SAYS_THERE_IS_NONE ? Map.of() : Map.of(CHANGELOG, 7L));
    store.close();
  }

  /** As a version before 4.3 leaves it: with key 1, and nothing that tells of a changelog. */
  @SuppressWarnings("deprecation")
  void writeAndFlush(Context context) {
    open(context);
    store.put(key(1), longBytes(1));
    store.flush();
    store.close();
  }

  Path file() {
    return TaskFiles.dataFile(task, "store");
  }

  Path setAside(int number) {
    return file().resolveSibling("data.packtree.old" + number);
  }

  Path spare(int number) {
    return file().resolveSibling("data.packtree.spare" + number);
  }

  Forgery forgery() throws IOException {
    return new Forgery(new LocalDisk(file().getParent()));
  }

  void assertKept(Context context) {
    open(context);
    assertThat(keysOf(store.all())).containsExactly(1L);
    store.close();
  }

  /** Streams restores a store without an offset, but under exactly-once it wipes the task too. */
  void assertStartsEmpty(Context context) {
    open(context);
    assertThat(keysOf(store.all())).isEmpty();
    boolean avertsAWipe =
        context == Context.NAMES_A_CHANGELOG && properties.containsKey("processing.guarantee");
    assertThat(store.committedOffset(CHANGELOG)).isEqualTo(avertsAWipe ? (Long) NOTHING_YET : null);
    store.close();
  }

  /** Twice, since a refusal must let go of the directory and change nothing. */
  void assertRefused(Context context, String... messageParts) throws IOException {
    byte[] before = Files.exists(file()) ? Files.readAllBytes(file()) : null;
    for (int attempt = 0; attempt < 2; attempt++) {
      assertThatThrownBy(() -> open(context))
          .isInstanceOf(ProcessorStateException.class)
          .hasMessageContainingAll(messageParts);
      assertThat(store.isOpen()).isFalse();
    }
    assertThat(Files.exists(file()) ? Files.readAllBytes(file()) : null).isEqualTo(before);
  }
}
