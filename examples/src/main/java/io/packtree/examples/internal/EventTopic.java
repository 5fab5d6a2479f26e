package io.packtree.examples.internal;

import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.IntFunction;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.LongSerializer;
import org.apache.kafka.streams.StreamsConfig;

/** A topic of events with one partition, on which stores are compared. */
public record EventTopic(String brokerAddress, String name) {
  private static final int BATCH_BYTES = 256 * 1024;
  private static final int LINGER_MS = 100;

  /** One record of the topic. */
  public record Entry(long id, long timestampMs, long amount) {}

  /** Creates the topic and fills it. */
  public void publish(int count, IntFunction<Entry> events)
      throws ExecutionException, InterruptedException {
    try (Admin admin =
        Admin.create(Map.of(AdminClientConfig.BOOTSTRAP_SERVERS_CONFIG, brokerAddress))) {
      Topics.create(admin, name, 1);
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
      for (int i = 0; i < count; i++) {
        Entry event = events.apply(i);
        Future<?> unused =
            producer.send(
                new ProducerRecord<>(name, 0, event.timestampMs(), event.id(), event.amount()),
                noteFailure);
      }
    }
    sent.complete(null);
    sent.get();
  }

  /** The settings with which every store processes this topic. */
  public Properties settings(String applicationId, String suppliersClass, Path stateDirectory) {
    Properties settings = new Properties();
    settings.put(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, suppliersClass);
    settings.put(StreamsConfig.APPLICATION_ID_CONFIG, applicationId);
    settings.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, brokerAddress);
    settings.put(StreamsConfig.STATE_DIR_CONFIG, stateDirectory.toString());
    // Without the record cache, every event reaches the store and its changelog.
    settings.put(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, 0);
    // Large changelog batches keep the broker, which shares the processor, out of the way.
    settings.put(StreamsConfig.producerPrefix(ProducerConfig.BATCH_SIZE_CONFIG), BATCH_BYTES);
    // Streams notices the end of a restore only between polls.
    settings.put(StreamsConfig.POLL_MS_CONFIG, 10);
    // A compaction in the middle of a run would give one store less to restore.
    settings.put(StreamsConfig.topicPrefix("segment.ms"), String.valueOf(Long.MAX_VALUE));
    return settings;
  }
}
