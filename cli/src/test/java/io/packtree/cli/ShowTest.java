package io.packtree.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.packtree.streams.PackTreeStores;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.internals.MaterializedInternal;
import org.apache.kafka.streams.kstream.internals.SessionWindow;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.AggregationWithHeaders;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.SessionStoreWithHeaders;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.TimestampedKeyValueStore;
import org.apache.kafka.streams.state.TimestampedKeyValueStoreWithHeaders;
import org.apache.kafka.streams.state.TimestampedWindowStoreWithHeaders;
import org.apache.kafka.streams.state.ValueAndTimestamp;
import org.apache.kafka.streams.state.ValueTimestampHeaders;
import org.apache.kafka.streams.state.VersionedBytesStore;
import org.junit.jupiter.api.Test;

/** The readable form, of {@code show} and {@code get}. */
class ShowTest extends CommandTestBase {
  private static final Duration DAY = Duration.ofDays(1);
  private static final long NOON_MS = 1_709_294_400_000L;
  private static final String NOON = "2024-03-01T12:00:00.000Z";

  private <T> void writeKeys(String name, Serde<T> serde, List<T> keys) {
    write(
        keyValueStore(name),
        store ->
            keys.forEach(
                key -> store.put(Bytes.wrap(serde.serializer().serialize("", key)), text("v"))));
  }

  private List<String> column(int index, Object... arguments) {
    return entries(arguments).stream().map(line -> line.split("\t", -1)[index]).toList();
  }

  /** Writes through Streams' own wrappers, which put the envelopes around the values. */
  private static final class Writer extends ContextualProcessor<String, Long, Void, Void> {
    @Override
    public void process(Record<String, Long> unused) {
      Headers headers =
          new RecordHeaders().add("trace", text("é\033")).add("flag", null).add("n", text("x"));
      context()
          .<TimestampedKeyValueStore<String, Long>>getStateStore("counts")
          .put("alice", ValueAndTimestamp.make(333L, NOON_MS));
      context()
          .<TimestampedKeyValueStoreWithHeaders<String, Long>>getStateStore("headers")
          .put("alice", ValueTimestampHeaders.make(333L, NOON_MS, headers));
      context()
          .<TimestampedWindowStoreWithHeaders<String, Long>>getStateStore("windows")
          .put("alice", ValueTimestampHeaders.make(333L, -1, new RecordHeaders()), NOON_MS);
      context()
          .<SessionStoreWithHeaders<String, Long>>getStateStore("sessions")
          .put(
              new Windowed<>("alice", new SessionWindow(NOON_MS, NOON_MS + 1)),
              AggregationWithHeaders.make(333L, new RecordHeaders().add("n", text("x"))));
    }
  }

  private static Topology topologyWithEveryEnvelope() {
    Serde<String> keys = Serdes.String();
    Serde<Long> values = Serdes.Long();
    Topology topology =
        new Topology()
            .addSource("in", keys.deserializer(), values.deserializer(), "in")
            .addProcessor("writer", Writer::new, "in");
    Stream.<StoreBuilder<?>>of(
            Stores.timestampedKeyValueStoreBuilder(
                PackTreeStores.timestampedKeyValueStore("counts"), keys, values),
            Stores.timestampedKeyValueStoreWithHeadersBuilder(
                PackTreeStores.timestampedKeyValueStoreWithHeaders("headers"), keys, values),
            Stores.timestampedWindowStoreWithHeadersBuilder(
                PackTreeStores.timestampedWindowStoreWithHeaders("windows", DAY, DAY, false),
                keys,
                values),
            Stores.sessionStoreWithHeadersBuilder(
                PackTreeStores.sessionStoreWithHeaders("sessions", DAY), keys, values))
        .forEach(store -> topology.addStateStore(store.withLoggingDisabled(), "writer"));
    return topology;
  }

  @Test
  void timesAndHeadersComeApartFromTheValue() {
    Properties settings = new Properties();
    settings.putAll(Map.of("application.id", "app", "state.dir", application.toString()));
    try (TopologyTestDriver driver =
        new TopologyTestDriver(topologyWithEveryEnvelope(), settings)) {
      driver
          .createInputTopic("in", Serdes.String().serializer(), Serdes.Long().serializer())
          .pipeInput("", 0L, NOON_MS);
      assertThat(entries("show", application))
          .containsExactly(
              "alice\t" + NOON + "\t333",
              "alice\t" + NOON + "\ttrace=0xc3a91b, flag, n=x\t333",
              "alice\t" + NOON + "\t2024-03-01T12:00:00.001Z\tn=x\t333",
              "alice\t" + NOON + "\t-\t-\t333")
          .isEqualTo(entries("get", application, "alice"))
          .isEqualTo(entries("dump", "--value", "long", application));
      assertThat(run("show", "--store", "windows", application).out().get(1))
          .isEqualTo("# key (string)\tstart\ttimestamp\theaders\tvalue (long)");
      assertThat(entries("show", "--json", "--store", "headers", application).get(0))
          .endsWith(
              """
              "key":"alice","timestamp":"2024-03-01T12:00:00.000Z","headers":[\
              {"key":"trace","value":"é\\u001B"},{"key":"flag","value":null},\
              {"key":"n","value":"x"}],"value":333}""");
      assertThat(entries("show", "--since", "2024-03-01T13:00+01:00", application)).hasSize(4);
      assertThat(entries("show", "--since", NOON_MS + 1, application)).hasSize(1);
      assertThat(entries("show", "--until", "2024-03-01 12:00", application)).isEmpty();
      assertThat(entries("dump", "--until", "2024-03-02", application)).hasSize(4);
    }
  }

  @Test
  void rangesOfNumbersGoByTheirValues() {
    List<Integer> numbers = List.of(-70_000, -2, -1, 0, 1, 300, 310, 311);
    writeKeys("long", Serdes.Long(), numbers.stream().map(Integer::longValue).toList());
    writeKeys("int", Serdes.Integer(), numbers);
    writeKeys("double", Serdes.Double(), numbers.stream().map(Integer::doubleValue).toList());
    List<Integer> bounds = List.of(-80_000, -2, 0, 305);
    for (String type : List.of("long", "int", "double")) {
      assertThat(run("show", directoryOf(type)).out().get(1)).startsWith("# key (" + type + ")");
      for (int from : bounds) {
        assertThat(numbers("show", "--from", from, directoryOf(type)))
            .isEqualTo(numbers.stream().filter(n -> n >= from).toList());
        assertThat(numbers("dump", "--key", type, "--to", from, directoryOf(type)))
            .isEqualTo(numbers.stream().filter(n -> n <= from).toList());
        for (int to : bounds.subList(bounds.indexOf(from), bounds.size())) {
          assertThat(numbers("show", "--from", from, "--to", to, directoryOf(type)))
              .isEqualTo(numbers.stream().filter(n -> n >= from && n <= to).toList());
        }
      }
    }
    assertThat(numbers("get", application, -2)).containsExactly(-2, -2, -2);
    Outcome asText = run("dump", "--json", "--from", 300, "--to", 310, directoryOf("long"));
    assertThat(asText.out()).isEmpty();
    assertThat(asText.err()).contains("add --key long");
  }

  private List<Integer> numbers(Object... arguments) {
    return column(0, arguments).stream().map(key -> Double.valueOf(key).intValue()).toList();
  }

  @Test
  void uuidsAreFoundAsTextAndAsBytes() {
    UUID id = UUID.fromString("f81d4fae-7dec-11d0-a765-00a0c91e6bf6");
    writeKeys("text", Serdes.UUID(), List.of(id, new UUID(1, 2)));
    writeKeys(
        "bytes",
        Serdes.ByteArray(),
        List.of(HexFormat.of().parseHex(id.toString().replace("-", ""))));
    assertThat(entries("get", application, id)).containsExactly(id + "\tv", id + "\tv");
    assertThat(
            column(
                0, "show", "--key", "uuid", "--from", id.toString().replace('f', 'F'), application))
        .containsExactly(id.toString(), id.toString());
  }

  @Test
  void bytesThatDoNotFitTheirTypeComeOutInHex() {
    write(
        PackTreeStores.timestampedKeyValueStore("s").get(),
        store -> store.put(Bytes.wrap(new byte[] {1, 2, -1}), new byte[] {-2}));
    assertThat(entries("show", application)).containsExactly("0x0102ff\t-\t0xfe");
    assertThat(entries("get", application, "0x0102FF")).hasSize(1);
    assertThat(entries("show", "--key", "long", "--value", "string", application))
        .containsExactly("0x0102ff\t-\t\\xfe");
    assertThat(entries("show", "--json", "--key", "long", "--value", "string", application).get(0))
        .endsWith(
            "\"key\":{\"hex\":\"0x0102ff\"},\"timestamp\":null,\"value\":{\"hex\":\"0xfe\"}}");
  }

  @Test
  void getGivesEveryWindowSessionAndVersionOfItsKey() {
    List<Long> times = List.of(0L, 30_000_000L, 60_000_000L);
    List<Bytes> keys = Stream.of("", "k", "k2", "l").map(key -> Bytes.wrap(text(key))).toList();
    write(
        PackTreeStores.windowStore("windows", DAY, DAY, true).get(),
        store -> times.forEach(t -> keys.forEach(key -> store.put(key, text("at " + t), t))));
    write(
        PackTreeStores.sessionStore("sessions", DAY).get(),
        store ->
            times.forEach(
                t ->
                    keys.forEach(
                        key ->
                            store.put(
                                new Windowed<>(key, new SessionWindow(t, t + 9)),
                                text("at " + t)))));
    write(
        (VersionedBytesStore) PackTreeStores.versionedKeyValueStore("versions", DAY).get(),
        store -> times.forEach(t -> keys.forEach(key -> store.put(key, text("at " + t), t))));
    for (String key : List.of("", "k")) {
      assertThat(column(2, "get", directoryOf("windows"), key))
          .containsExactly("at 0", "at 30000000", "at 60000000");
      assertThat(column(3, "get", directoryOf("sessions"), key))
          .containsExactly("at 0", "at 30000000", "at 60000000");
      assertThat(column(3, "get", directoryOf("versions"), key))
          .containsExactly("at 60000000", "at 30000000", "at 0");
    }
    assertThat(entries("get", "--since", 30_000_005, "--until", 30_000_006, application, "k"))
        .containsExactly(
            "k\t1970-01-01T08:20:00.000Z\t1970-01-01T08:20:00.009Z\tat 30000000",
            "k\t1970-01-01T08:20:00.000Z\t1970-01-01T16:40:00.000Z\tat 30000000");
    assertThat(entries("get", "--limit", 1, directoryOf("versions"), "k"))
        .containsExactly("k\t1970-01-01T16:40:00.000Z\t-\tat 60000000");
    assertThat(run("get", application, "absent").status()).isEqualTo(6);
  }

  @Test
  void theLimitIsForEachStore() {
    writeNumbers("a", 2, 1);
    writeNumbers("b", 9, 1);
    assertThat(column(0, "show", "--limit", 2, application)).containsExactly("0", "1", "0", "1");
    assertThat(run("dump", "--limit", 2, application).err().strip())
        .endsWith("Stopped at --limit 2 in " + directoryOf("b") + ".");
  }

  @Test
  void argumentsThatCannotMatchAreExplained() {
    writeNumbers("s", 2, 1);
    Map.of(
            "--from alice", "its keys look like type long, and --from 'alice' is not of type long",
            "--key int --to 3000000000", "--to '3000000000' is not of type int",
            "--key long --from 1 --to -1", "--from is after --to",
            "--key float", "uuid",
            "--since yesterday", "write a time as",
            "--since 5 --until 5", "--since must be before --until",
            "--since 5", "keeps no times",
            "--limit 0", "--limit must be")
        .forEach(
            (options, message) -> {
              Outcome outcome =
                  run(
                      Stream.concat(Stream.of("show", application), Stream.of(options.split(" ")))
                          .toArray());
              assertThat(outcome.status()).as(options).isEqualTo(2);
              assertThat(outcome.err()).as(options).contains(message);
            });
  }

  @Test
  void nothingFromAStoreCanSteerATerminal() throws IOException {
    String hostile = "é日😀\\\033[2J\u009b\u202e\u2066\u2028\177\uDB40\uDC41\n";
    String escaped =
        "é日😀\\\\\\x1b[2J\\xc2\\x9b\\xe2\\x80\\xae\\xe2\\x81\\xa6\\xe2\\x80\\xa8\\x7f"
            + "\\xf3\\xa0\\x81\\x81\\x0a";
    String name = "s\033[2J\177";
    KeyValueStore<Bytes, byte[]> store = open(keyValueStore(name));
    store.put(Bytes.wrap(text(hostile)), text(hostile.repeat(1000)));
    store.commit(Map.of(new TopicPartition(hostile, 0), 1L));
    store.close();
    assertThat(entries("get", "--key", "string", "--value", "string", application, escaped))
        .containsExactly(escaped + "\t" + escaped.repeat(1000));
    String json =
        entries("show", "--json", "--key", "string", "--value", "string", application).get(0);
    JsonNode entry = new ObjectMapper().readTree(json);
    assertThat(entry.get("key").asText()).isEqualTo(hostile);
    assertThat(entry.get("store").asText()).endsWith(name);
    assertThat(json).contains("é日😀");
    assertAllOutputIsPrintable(hostile);
    flipBit(name, 8200);
    assertAllOutputIsPrintable(hostile);
  }

  private void assertAllOutputIsPrintable(String argument) {
    for (Outcome outcome :
        List.of(
            run("show", "--key", "string", "--value", "string", application),
            run("show", "--json", "--key", "string", "--value", "string", application),
            run("dump", application),
            run("stats", application),
            run("stats", "--json", application),
            run("verify", application),
            run("verify", application, argument),
            run("get", application, argument))) {
      assertThat(String.join("\n", outcome.out()) + outcome.err())
          .doesNotContainPattern("[\\p{Cc}\\p{Cf}\\p{Zl}&&[^\\t\\n]]");
    }
  }

  @Test
  void anExpiringStoreShowsOnlyWhatWasLiveAtItsCommit() {
    var table = PackTreeStores.expiringTable("seen", Duration.ofSeconds(1), null, null);
    write(
        new MaterializedInternal<>(table).storeSupplier().get(),
        store -> {
          for (long timeMs : new long[] {500, 1000, 1500}) {
            store.put(number(timeMs), ByteBuffer.allocate(16).putLong(timeMs).putLong(7).array());
          }
        });

    assertThat(entries("show", application))
        .containsExactly("1000\t1970-01-01T00:00:01.000Z\t7", "1500\t1970-01-01T00:00:01.500Z\t7");
    assertThat(run("get", application, 500).status()).isEqualTo(6);
  }
}
