package io.packtree.streams;

import java.util.List;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;

/** A processor whose records say what to do with their key. A number is put under it. */
final class Notebook extends ContextualProcessor<Long, Long, Void, Void> {
  static final String STORE = "notes";
  static final String INPUT = "input";
  static final long GET = -1;
  static final long DELETE = -2;
  static final long IGNORE = -3;

  /** What each get and delete has returned. */
  private final List<Long> answers;

  static Topology topology(StoreBuilder<?> store, List<Long> answers) {
    return new Topology()
        .addSource("in", Serdes.Long().deserializer(), Serdes.Long().deserializer(), INPUT)
        .addProcessor("notebook", () -> new Notebook(answers), "in")
        .addStateStore(store, "notebook");
  }

  private Notebook(List<Long> answers) {
    this.answers = answers;
  }

  @Override
  public void process(Record<Long, Long> record) {
    KeyValueStore<Long, Long> store = context().getStateStore(STORE);
    if (record.value() == GET) {
      answers.add(store.get(record.key()));
    } else if (record.value() == DELETE) {
      answers.add(store.delete(record.key()));
    } else if (record.value() != IGNORE) {
      store.put(record.key(), record.value());
    }
  }
}
