package io.packtree.benchmarks.nexmark.run;

import io.packtree.benchmarks.nexmark.event.Event;
import io.packtree.benchmarks.nexmark.event.Generator;
import io.packtree.benchmarks.nexmark.event.JsonSerde;
import io.packtree.benchmarks.nexmark.event.Kind;
import io.packtree.benchmarks.nexmark.query.Query;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.LongSerializer;
import org.apache.kafka.common.utils.Bytes;

/** Fills and reads topics of one partition. */
record TopicClient(String brokerAddress) {
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final int BATCH_BYTES = 256 << 10;

  /** Writes the events that the query reads. */
  void publish(Query query, Generator generator) throws ExecutionException, InterruptedException {
    Map<String, Object> settings =
        Map.of(
            ProducerConfig.BOOTSTRAP_SERVERS_CONFIG, brokerAddress,
            ProducerConfig.BATCH_SIZE_CONFIG, BATCH_BYTES,
            ProducerConfig.LINGER_MS_CONFIG, 100);
    List<Future<?>> sent = new ArrayList<>();
    try (Producer<Long, Object> producer =
        new KafkaProducer<>(
            settings, new LongSerializer(), new JsonSerde<>(Object.class).serializer())) {
      for (int number : generator.numbersOf(query.reads()).toArray()) {
        Event event = generator.event(number);
        String topic = query.topicOf(Kind.of(number));
        sent.add(
            producer.send(new ProducerRecord<>(topic, 0, event.dateTime(), event.key(), event)));
      }
    }
    for (Future<?> record : sent) {
      record.get();
    }
  }

  /** The last committed value of each key that was not deleted. */
  Map<Bytes, byte[]> lastValues(String topic) {
    Map<String, Object> settings =
        Map.of(
            ConsumerConfig.BOOTSTRAP_SERVERS_CONFIG,
            brokerAddress,
            ConsumerConfig.ISOLATION_LEVEL_CONFIG,
            "read_committed",
            ConsumerConfig.AUTO_OFFSET_RESET_CONFIG,
            "earliest",
            // Closing waits for the last fetch.
            ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG,
            10);
    TopicPartition partition = new TopicPartition(topic, 0);
    Map<Bytes, byte[]> values = new HashMap<>();
    try (KafkaConsumer<byte[], byte[]> consumer =
        new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
      consumer.assign(List.of(partition));
      long end = Objects.requireNonNull(consumer.endOffsets(List.of(partition)).get(partition));
      Instant deadline = Instant.now().plus(PATIENCE);
      while (consumer.position(partition) < end) {
        if (Instant.now().isAfter(deadline)) {
          throw new IllegalStateException("Cannot read " + topic + " to its end");
        }
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(100))) {
          values.compute(Bytes.wrap(record.key()), (key, earlier) -> record.value());
        }
      }
    }
    return values;
  }
}
