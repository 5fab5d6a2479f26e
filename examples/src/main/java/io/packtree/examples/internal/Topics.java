package io.packtree.examples.internal;

import static java.util.stream.Collectors.toMap;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** Creates topics on a single broker. */
public final class Topics {
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private Topics() {}

  /**
   * Creates the topic, and returns once the broker serves every partition.
   *
   * <p>The controller confirms a topic before the broker has its logs. A producer that starts in
   * between can have its first batch refused and its second accepted. The first is then out of
   * sequence for good, and expires (KAFKA-15591).
   */
  public static void create(Admin admin, String name, int partitions)
      throws ExecutionException, InterruptedException {
    admin.createTopics(List.of(new NewTopic(name, partitions, (short) 1))).all().get();
    Map<TopicPartition, OffsetSpec> ends =
        IntStream.range(0, partitions)
            .boxed()
            .collect(toMap(p -> new TopicPartition(name, p), p -> OffsetSpec.latest()));
    Instant deadline = Instant.now().plus(PATIENCE);
    while (true) {
      try {
        // Only a leader answers this. The client waits for one, but not for an unknown topic.
        admin.listOffsets(ends).all().get();
        return;
      } catch (ExecutionException e) {
        if (!(e.getCause() instanceof UnknownTopicOrPartitionException)
            || Instant.now().isAfter(deadline)) {
          throw e;
        }
        Thread.sleep(10);
      }
    }
  }
}
