package io.packtree.examples.processor;

import io.packtree.streams.PackTreeStores;
import java.time.Duration;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.processor.api.ContextualFixedKeyProcessor;
import org.apache.kafka.streams.processor.api.FixedKeyRecord;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * Drops a payment if one with the same id has passed within the last day. It also counts each id's
 * attempts, and forgets them after an hour without any.
 */
public final class Deduplication {
  private Deduplication() {}

  public static Topology topology() {
    StreamsBuilder builder = new StreamsBuilder();
    KStream<String, Long> payments =
        builder.stream("payments", Consumed.with(Serdes.String(), Serdes.Long()));

    builder.addStateStore(
        PackTreeStores.expiringStore("seen", Duration.ofDays(1), Serdes.String(), Serdes.Long()));
    payments
        .processValues(DropRepeats::new, "seen")
        .to("unique-payments", Produced.with(Serdes.String(), Serdes.Long()));

    payments
        .groupByKey()
        .count(
            PackTreeStores.expiringTable(
                "attempts", Duration.ofHours(1), Serdes.String(), Serdes.Long()));
    return builder.build();
  }

  private static final class DropRepeats extends ContextualFixedKeyProcessor<String, Long, Long> {
    @Override
    public void process(FixedKeyRecord<String, Long> payment) {
      KeyValueStore<String, Long> seen = context().getStateStore("seen");
      if (seen.putIfAbsent(payment.key(), payment.timestamp()) == null) {
        context().forward(payment);
      }
    }
  }
}
