package io.packtree.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.streams.PackTreeStores;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.RandomAccessFile;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.io.TempDir;

/** A state directory that real stores write. Every run of the command must leave it as it was. */
abstract class CommandTestBase {
  record Outcome(int status, List<String> out, String err) {}

  @TempDir Path application;

  Path directoryOf(String store) {
    return application.resolve("0_0/packtree").resolve(store);
  }

  Path dataOf(String store) {
    return directoryOf(store).resolve("data.packtree");
  }

  <S extends StateStore> S open(S store) {
    store.init(contextOf(application, Map.of()), store);
    return store;
  }

  /** Kafka's mock names a changelog for every store. This one learns from its commits. */
  static KeyValueStore<Bytes, byte[]> start(String name, Path state, Map<String, ?> settings) {
    StateStoreContext mock = contextOf(state, settings);
    Object publicPart =
        Proxy.newProxyInstance(
            StateStoreContext.class.getClassLoader(),
            new Class<?>[] {StateStoreContext.class},
            (proxy, method, arguments) -> method.invoke(mock, arguments));
    KeyValueStore<Bytes, byte[]> store = keyValueStore(name);
    store.init((StateStoreContext) publicPart, store);
    return store;
  }

  static StateStoreContext contextOf(Path application, Map<String, ?> settings) {
    Properties properties = new Properties();
    properties.putAll(settings);
    properties.putAll(Map.of("application.id", "test", "bootstrap.servers", "localhost:0"));
    var context =
        new MockProcessorContext<>(
            properties, new TaskId(0, 0), application.resolve("0_0").toFile());
    return context.getStateStoreContext();
  }

  <S extends StateStore> void write(S store, Consumer<S> writes) {
    open(store);
    try {
      writes.accept(store);
      store.commit(Map.of(new TopicPartition("changelog", 0), 41L));
    } finally {
      store.close();
    }
  }

  static KeyValueStore<Bytes, byte[]> keyValueStore(String name) {
    return PackTreeStores.keyValueStore(name).get();
  }

  /** Long keys from 0, with values that do not compress. */
  void writeNumbers(String name, int entries, int valueBytes) {
    write(
        keyValueStore(name),
        store -> {
          for (long key = 0; key < entries; key++) {
            byte[] value = new byte[valueBytes];
            new SplittableRandom(key).nextBytes(value);
            store.put(number(key), value);
          }
        });
  }

  static Bytes number(long number) {
    return Bytes.wrap(ByteBuffer.allocate(Long.BYTES).putLong(number).array());
  }

  static byte[] text(String text) {
    return text.getBytes(UTF_8);
  }

  void flipBit(String store, long position) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(dataOf(store).toFile(), "rw")) {
      file.seek(position);
      int original = file.read();
      file.seek(position);
      file.write(original ^ 1);
    }
  }

  Outcome run(Object... arguments) {
    Map<Path, String> before = fingerprints();
    Outcome outcome = runWith(new StringWriter(), new StringWriter(), arguments);
    assertThat(fingerprints()).isEqualTo(before);
    return outcome;
  }

  /** For a state directory that changes meanwhile. */
  static Outcome runWith(StringWriter out, StringWriter err, Object... arguments) {
    int status =
        Main.run(
            new PrintWriter(out),
            new PrintWriter(err),
            Arrays.stream(arguments).map(String::valueOf).toArray(String[]::new));
    return new Outcome(status, out.toString().lines().toList(), err.toString());
  }

  /** The lines of a run that goes well, without headings. */
  List<String> entries(Object... arguments) {
    Outcome outcome = run(arguments);
    assertThat(outcome.status()).as(outcome.err()).isZero();
    return outcome.out().stream().filter(line -> !line.startsWith("# ")).toList();
  }

  /** In a JVM of its own, with a heap of 24 MiB. */
  static ProcessBuilder process(Object... arguments) {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx24m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName()));
    Arrays.stream(arguments).map(String::valueOf).forEach(command::add);
    return new ProcessBuilder(command);
  }

  /** Empty files are not opened: closing a lock file would drop this process's lock. */
  private Map<Path, String> fingerprints() {
    Map<Path, String> fingerprints = new TreeMap<>();
    try (Stream<Path> paths = Files.walk(application)) {
      for (Path path : paths.toList()) {
        CRC32 content = new CRC32();
        if (Files.isRegularFile(path) && Files.size(path) > 0) {
          content.update(Files.readAllBytes(path));
        }
        fingerprints.put(
            path,
            Files.getLastModifiedTime(path) + " " + Files.size(path) + " " + content.getValue());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return fingerprints;
  }
}
