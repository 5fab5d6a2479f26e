package io.packtree.integration;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.Instance;
import io.packtree.integration.fixture.OnBroker;
import io.packtree.integration.fixture.Workload;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.QueryableStoreTypes;
import org.apache.kafka.streams.state.ValueTimestampHeaders;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(OnBroker.class)
class HeadersTest {
  private static final String STORE = "latest";
  private static final long KEYS = 300;

  private static final Workload TABLE =
      (builder, input) ->
          builder
              .table(input, Consumed.with(Serdes.Long(), Serdes.Long()), Materialized.as(STORE))
              .toStream()
              .process(AddHeaders::new, STORE);

  /** A DSL table stores empty headers, whatever its store, so this writes each row again. */
  private static final class AddHeaders extends ContextualProcessor<Long, Long, Void, Void> {
    @Override
    public void process(Record<Long, Long> row) {
      KeyValueStore<Long, ValueTimestampHeaders<Long>> store = context().getStateStore(STORE);
      RecordHeaders headers = new RecordHeaders(headersOf(row.key()));
      store.put(row.key(), ValueTimestampHeaders.make(row.value(), row.timestamp(), headers));
    }
  }

  private static List<Header> headersOf(long key) {
    return LongStream.range(0, key % 3)
        .<Header>mapToObj(n -> new RecordHeader("trace" + n, ("of " + key).getBytes(UTF_8)))
        .toList();
  }

  @Test
  void valuesTimestampsAndHeadersSurviveARestore(Application application) throws Exception {
    application.set("dsl.store.format", "HEADERS");
    String input = application.createTopic("input", 1).name();
    application.send(
        LongStream.range(0, KEYS)
            .mapToObj(key -> new ProducerRecord<>(input, 0, 42 + key, key, -key))
            .toList());
    Instance first = application.start("a", TABLE);
    application.awaitCommitted();
    assertRowsIn(first);
    first.stop();

    Instance restored = application.start("b", TABLE);
    restored.awaitTasks(1, 0);

    assertThat(restored.restoredRecords()).isEqualTo(2 * KEYS);
    assertThat(application.packTreeFiles("b", STORE)).isNotEmpty();
    assertRowsIn(restored);
  }

  private static void assertRowsIn(Instance instance) {
    var store =
        instance.store(
            STORE, QueryableStoreTypes.<Long, Long>timestampedKeyValueStoreWithHeaders());
    for (long key = 0; key < KEYS; key++) {
      var row = store.get(key);
      assertThat(row.value()).isEqualTo(-key);
      assertThat(row.timestamp()).isEqualTo(42 + key);
      assertThat(row.headers()).containsExactlyElementsOf(headersOf(key));
    }
  }
}
