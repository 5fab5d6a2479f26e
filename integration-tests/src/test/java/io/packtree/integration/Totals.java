package io.packtree.integration;

import io.packtree.integration.fixture.Workload;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.processor.api.FixedKeyProcessor;
import org.apache.kafka.streams.processor.api.FixedKeyProcessorContext;
import org.apache.kafka.streams.processor.api.FixedKeyRecord;
import org.apache.kafka.streams.state.KeyValueStore;

/** Totals amounts by id. A few amounts are commands instead, by which the input steers a test. */
public final class Totals implements Workload {
  static final String STORE = "totals";

  /** Deletes the id's total. */
  static final long DELETE = Long.MIN_VALUE;

  /** Asks Streams to commit. */
  static final long COMMIT = DELETE + 1;

  /** Throws in an instance made by {@link #failing}. Others pass over it. */
  static final long FAIL = DELETE + 2;

  static final String FAILURE = "The input asked for this failure";

  private final boolean failing;

  public Totals() {
    this(false);
  }

  private Totals(boolean failing) {
    this.failing = failing;
  }

  static Totals failing() {
    return new Totals(true);
  }

  @Override
  public void define(StreamsBuilder builder, String inputTopic) {
    builder.stream(inputTopic, Consumed.with(Serdes.Long(), Serdes.Long()))
        .processValues(Commands::new)
        .groupByKey()
        .aggregate(
            () -> 0L,
            (id, amount, total) -> amount == DELETE ? null : total + amount,
            Materialized.<Long, Long, KeyValueStore<Bytes, byte[]>>as(STORE)
                .withKeySerde(Serdes.Long())
                .withValueSerde(Serdes.Long()));
  }

  private final class Commands implements FixedKeyProcessor<Long, Long, Long> {
    private FixedKeyProcessorContext<Long, Long> context;

    @Override
    public void init(FixedKeyProcessorContext<Long, Long> context) {
      this.context = context;
    }

    @Override
    public void process(FixedKeyRecord<Long, Long> record) {
      if (record.value() == COMMIT) {
        context.commit();
      } else if (record.value() != FAIL) {
        context.forward(record);
      } else if (failing) {
        throw new IllegalStateException(FAILURE);
      }
    }
  }
}
