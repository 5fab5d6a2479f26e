package io.packtree.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.packtree.internal.engine.database.Maintenance;
import io.packtree.internal.engine.policy.Activity;
import io.packtree.internal.kafka.store.AbstractStore;
import io.packtree.streams.PackTreeStores;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.PrimitiveIterator;
import java.util.Random;
import org.apache.kafka.common.utils.Bytes;
import org.junit.jupiter.api.Test;

class StatsTest extends CommandTestBase {
  private List<String> rows(String store) {
    Outcome outcome = run("stats", directoryOf(store));
    assertThat(outcome.status()).as(outcome.err()).isZero();
    return outcome.out().stream().map(line -> line.strip().replaceAll(" +", " ")).toList();
  }

  @Test
  void figuresMatchWhatWasWritten() throws IOException {
    write(
        keyValueStore("s"),
        store -> {
          store.put(Bytes.wrap(text("apple")), new byte[100]);
          store.put(Bytes.wrap(text("applet")), new byte[200]);
        });
    // By the file format: keys of 2 + 5 and 2 + 1 bytes, and values after 1 + 2 + 2 bytes.
    assertThat(rows("s"))
        .contains(
            "kind key-value plain",
            "closed cleanly yes",
            "changelog offsets changelog-0 at 41",
            "entries 2",
            "height 1",
            "pages 1 leaves, 0 branches",
            "codec front-coded: 2 keys in 1 blocks, 5.00 bytes a key",
            String.format(Locale.ROOT, "file %,d bytes 100.0%%", Files.size(dataOf("s"))))
        .anyMatch(row -> row.startsWith("keys 10 bytes"))
        .anyMatch(row -> row.startsWith("values 305 bytes"))
        .anyMatch(row -> row.startsWith("block headers 7 bytes"));
  }

  @Test
  void packedValuesShowTheirRatioAndAreUnpackedByTheOtherCommands() {
    String record =
        "{\"kind\":\"order\",\"state\":\"shipped\",\"warehouse\":\"north\",\"id\":%05d}";
    write(
        keyValueStore("s"),
        store -> {
          for (long key = 0; key < 5000; key++) {
            store.put(number(key), text(record.formatted(key)));
          }
          Maintenance maintenance = ((AbstractStore) store).opened().database().maintenance();
          for (int round = 0; round < 2; round++) {
            for (maintenance.review(Activity.QUIET);
                maintenance.flush() || maintenance.merge(); ) {}
          }
        });

    assertThat(rows("s"))
        .anyMatch(
            row ->
                row.matches("value compression [4-9]\\.\\d\\d times: 325,000 bytes stored as .*"))
        .anyMatch(row -> row.startsWith("dictionaries "));
    assertThat(run("verify", directoryOf("s")).status()).isZero();
    assertThat(run("dump", directoryOf("s")).out())
        .last()
        .asString()
        .endsWith(record.formatted(4999));
  }

  @Test
  void theCodecIsNamed() {
    write(
        PackTreeStores.keyValueStore("s", Map.of("packtree.codec", "vbyte")).get(),
        store -> {
          for (long key = 0; key < 1000; key++) {
            store.put(number(key), new byte[40]);
          }
        });
    assertThat(rows("s"))
        .contains("height 2")
        .anyMatch(row -> row.startsWith("codec vbyte: 1,000 keys"));
  }

  @Test
  void runsAreReadWithoutBeingMerged() {
    writeNumbers("s", 20_000, 8);
    write(
        keyValueStore("s"),
        store -> {
          // Writes go to the stage while most of them are unread inserts.
          PrimitiveIterator.OfLong deleted = new Random(1).longs(0, 20_000).distinct().iterator();
          for (long key = 41_000; key > 20_000; key--) {
            store.put(number(key), new byte[8]);
            if (key <= 34_000 && key % 2 == 0) {
              store.put(number(deleted.nextLong()), null);
            }
          }
        });

    assertThat(rows("s")).contains("entries 34,000", "unmerged runs 1");
    assertThat(run("dump", "--json", application).out()).hasSize(34_000);
    assertThat(run("verify", application).status()).isZero();
  }

  @Test
  void aStoreThatWasNeverCommittedIsEmpty() {
    open(keyValueStore("s")).close();
    assertThat(rows("s")).contains("committed never", "entries 0", "changelog offsets none");
    assertThat(entries("dump", "--json", application)).isEmpty();
    for (String command : List.of("verify", "dump", "show", "stats")) {
      Outcome outcome = run(command, application);
      assertThat(outcome.status()).isZero();
      assertThat(outcome.err()).contains("is empty because it has no checkpoint");
    }
  }

  @Test
  void jsonHasTheFiguresAndADamagedStoreStillHasItsOffsets() throws IOException {
    writeNumbers("s", 1000, 40);
    JsonNode stats = new ObjectMapper().readTree(entries("stats", "--json", application).get(0));
    assertThat(stats.get("store").asText()).isEqualTo(directoryOf("s").toString());
    assertThat(stats.get("entries").longValue()).isEqualTo(1000);
    assertThat(stats.get("closed_cleanly").booleanValue()).isTrue();
    assertThat(stats.get("stream_time").isNull()).isTrue();
    assertThat(stats.get("bytes").valueStream().mapToLong(JsonNode::longValue).sum())
        .isEqualTo(stats.get("file_bytes").longValue())
        .isEqualTo(Files.size(dataOf("s")));
    flipBit("s", 8200);
    Outcome damaged = run("stats", "--json", application);
    assertThat(damaged.status()).isEqualTo(5);
    assertThat(damaged.out())
        .singleElement()
        .asString()
        .contains("[{\"offset\":41,\"partition\":0,\"topic\":\"changelog\"}]")
        .doesNotContain("entries");
  }
}
