package io.packtree.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.packtree.streams.PackTreeDslStoreSuppliers;
import io.packtree.streams.PackTreeStores;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.internals.SessionWindow;
import org.apache.kafka.streams.state.DslSessionParams;
import org.apache.kafka.streams.state.VersionedBytesStore;
import org.junit.jupiter.api.Test;

class DumpTest extends CommandTestBase {
  private static final Duration DAY = Duration.ofDays(1);

  @Test
  void bytesCannotSteerATerminalOrBreakALine() {
    write(
        keyValueStore("s"),
        store -> store.put(Bytes.wrap(text("a\tb\\")), text("\033[2J\n\"é\177")));
    assertThat(run("dump", application).out())
        .containsExactly("# " + directoryOf("s"), "a\\x09b\\\\\t\\x1b[2J\\x0a\"\\xc3\\xa9\\x7f");
  }

  @Test
  void jsonLinesGiveBackEveryByte() throws IOException {
    Random random = new Random(1);
    TreeMap<Bytes, Bytes> expected = new TreeMap<>();
    for (int i = 0; i < 300; i++) {
      expected.put(randomBytes(random, 6), randomBytes(random, i % 100 == 0 ? 20_000 : 50));
    }
    write(keyValueStore("s"), store -> expected.forEach((k, v) -> store.put(k, v.get())));

    TreeMap<Bytes, Bytes> dumped = new TreeMap<>();
    ObjectMapper parser = new ObjectMapper();
    for (String line : run("dump", "--json", application).out()) {
      JsonNode entry = parser.readTree(line);
      assertThat(entry.get("store").asText()).isEqualTo(directoryOf("s").toString());
      dumped.put(bytesOf(entry.get("key")), bytesOf(entry.get("value")));
    }
    assertThat(dumped).isEqualTo(expected);
  }

  private static Bytes randomBytes(Random random, int limit) {
    byte[] bytes = new byte[random.nextInt(limit)];
    random.nextBytes(bytes);
    return Bytes.wrap(bytes);
  }

  private static Bytes bytesOf(JsonNode escaped) {
    return Bytes.wrap(Escapes.parse(escaped.asText()));
  }

  @Test
  void versionsShowWhenTheyWereValid() {
    write(
        (VersionedBytesStore) PackTreeStores.versionedKeyValueStore("s", DAY).get(),
        store -> {
          store.put(Bytes.wrap(text("k")), text("old"), 10);
          store.put(Bytes.wrap(text("k")), null, 20);
          store.put(Bytes.wrap(text("k")), text("new"), 30);
        });

    assertThat(entries("dump", application)).containsExactly("k\t30\t-1\tnew", "k\t10\t20\told");
  }

  @Test
  void aRangeIncludesBothEnds() {
    write(
        keyValueStore("s"),
        store ->
            List.of("@a", "b", "ba", "c", "ca")
                .forEach(key -> store.put(Bytes.wrap(text(key)), text("v"))));
    assertThat(entries("dump", "--from", "\\x62", "--to", "c", application))
        .containsExactly("b\tv", "ba\tv", "c\tv");
    assertThat(entries("dump", "--to", "@a", application)).containsExactly("@a\tv");
  }

  @Test
  void aBadRangeIsExplained() {
    Outcome escape = run("dump", "--from", "\\x6", application);
    assertThat(escape.status()).isEqualTo(2);
    assertThat(escape.err()).contains("--from", "a backslash must start");

    Outcome reversed = run("dump", "--from", "\\xff", "--to", "a", application);
    assertThat(reversed.status()).isEqualTo(2);
    assertThat(reversed.err()).contains("--from is after --to");
  }

  @Test
  void windowsShowTheirKeyAndStart() {
    for (boolean duplicates : List.of(false, true)) {
      write(
          PackTreeStores.windowStore("w" + duplicates, DAY, DAY, duplicates).get(),
          store -> {
            store.put(Bytes.wrap(text("a")), text("1"), 10);
            store.put(Bytes.wrap(text("bb")), text("2"), 20);
            store.put(Bytes.wrap(text("bb")), text("3"), 20);
          });
    }
    assertThat(entries("dump", directoryOf("wfalse"))).containsExactly("a\t10\t1", "bb\t20\t3");
    assertThat(entries("dump", "--from", "b", directoryOf("wtrue")))
        .containsExactly("bb\t20\t2", "bb\t20\t3");
  }

  @Test
  void sessionsShowStartAndEndButNotTheirIndex() {
    var params = new DslSessionParams("s", DAY, EmitStrategy.onWindowClose(), DslStoreFormat.PLAIN);
    write(
        new PackTreeDslStoreSuppliers().sessionStore(params).get(),
        store ->
            store.put(new Windowed<>(Bytes.wrap(text("k")), new SessionWindow(5, 9)), text("v")));
    assertThat(run("dump", "--json", application).out())
        .containsExactly(
            "{\"store\":\"%s\",\"key\":\"k\",\"start\":5,\"end\":9,\"value\":\"v\"}"
                .formatted(directoryOf("s")));
  }
}
