package io.packtree.examples.demo;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.commons.io.file.PathUtils;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.LongSerializer;
import org.apache.kafka.streams.StreamsConfig;

/** A workload in a topic of its own, on which each store is tried in the same way. */
record Trial(String brokerAddress, String topic, Workload workload, Path stateDirectory) {
  private static final int BATCH_BYTES = 256 * 1024;
  private static final int LINGER_MS = 100;

  void publish() throws ExecutionException, InterruptedException {
    try (Admin admin =
        Admin.create(Map.of(AdminClientConfig.BOOTSTRAP_SERVERS_CONFIG, brokerAddress))) {
      admin.createTopics(List.of(new NewTopic(topic, 1, (short) 1))).all().get();
    }
    Map<String, Object> client =
        Map.of(
            ProducerConfig.BOOTSTRAP_SERVERS_CONFIG,
            brokerAddress,
            ProducerConfig.BATCH_SIZE_CONFIG,
            BATCH_BYTES,
            ProducerConfig.LINGER_MS_CONFIG,
            LINGER_MS);
    CompletableFuture<Void> sent = new CompletableFuture<>();
    Callback noteFailure =
        (metadata, failure) -> {
          if (failure != null) {
            sent.completeExceptionally(failure);
          }
        };
    try (Producer<Long, Long> producer =
        new KafkaProducer<>(client, new LongSerializer(), new LongSerializer())) {
      for (Event event : workload.events()) {
        Future<?> unused =
            producer.send(
                new ProducerRecord<>(
                    topic, 0, event.timestampMs(), event.id(), workload.units(event)),
                noteFailure);
      }
    }
    sent.complete(null);
    sent.get();
  }

  /** Totals the events, stops, deletes the local state, restores it and checks every total. */
  Result run(Store store, Progress progress)
      throws ExecutionException, InterruptedException, IOException {
    long count = workload.events().size();
    Properties settings = settings(store);
    // Neither store should pay for the garbage of the one before it.
    System.gc();

    progress.begin(store.name() + ": totalling");
    Duration processing;
    try (TotalsApplication application = new TotalsApplication(topic, count, settings)) {
      processing = application.process(done -> progress.advance(done, count));
    }
    long bytesOnDisk = PathUtils.sizeOfDirectory(stateDirectory.resolve(applicationId(store)));
    progress.end();

    progress.begin(store.name() + ": deleting the state, restoring and querying");
    Duration restore;
    try (TotalsApplication application = new TotalsApplication(topic, count, settings)) {
      restore = application.loseStateAndRestore(done -> progress.advance(done, count));
      Optional<String> difference = workload.totals().firstDifference(application.queryAll());
      if (difference.isPresent()) {
        throw new IllegalStateException(store.name() + " is wrong: " + difference.get());
      }
    }
    progress.end();
    return new Result(store, count * 1e9 / processing.toNanos(), restore, bytesOnDisk);
  }

  private Properties settings(Store store) {
    Properties settings = new Properties();
    settings.put(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, store.suppliersClass());
    settings.put(StreamsConfig.APPLICATION_ID_CONFIG, applicationId(store));
    settings.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, brokerAddress);
    settings.put(StreamsConfig.STATE_DIR_CONFIG, stateDirectory.toString());
    // Without the record cache, every event reaches the store and its changelog.
    settings.put(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, 0);
    // Large changelog batches keep the broker, which shares the processor, out of the way.
    settings.put(StreamsConfig.producerPrefix(ProducerConfig.BATCH_SIZE_CONFIG), BATCH_BYTES);
    // Streams notices the end of a restore only between polls.
    settings.put(StreamsConfig.POLL_MS_CONFIG, 10);
    // A compaction in the middle of the demo would give one store less to restore.
    settings.put(StreamsConfig.topicPrefix("segment.ms"), String.valueOf(Long.MAX_VALUE));
    return settings;
  }

  private String applicationId(Store store) {
    return topic + "-" + store.name();
  }
}
