package io.packtree.benchmarks.nexmark.run;

import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;

/** Asks the broker whether an application has work left. All topics have one partition. */
record Backlog(Admin admin, Run run) {
  /**
   * A commit empties the record cache and the producer before it moves the offsets. So if those,
   * read first, are at the ends of all topics, no record is on its way.
   */
  boolean isEmpty() throws ExecutionException, InterruptedException {
    Map<TopicPartition, OffsetAndMetadata> committed =
        admin.listConsumerGroupOffsets(run.applicationId()).partitionsToOffsetAndMetadata().get();
    for (String topic : admin.listTopics().names().get()) {
      if (run.inputTopics().contains(topic) || (run.isInternal(topic) && !run.isChangelog(topic))) {
        TopicPartition partition = new TopicPartition(topic, 0);
        OffsetAndMetadata done = committed.get(partition);
        if (!isAtEnd(partition, done == null ? 0 : done.offset())) {
          return false;
        }
      }
    }
    return true;
  }

  private boolean isAtEnd(TopicPartition partition, long offset)
      throws ExecutionException, InterruptedException {
    long end = end(partition, IsolationLevel.READ_UNCOMMITTED);
    boolean transactional =
        run.guarantee() == Guarantee.EXACTLY_ONCE && run.isInternal(partition.topic());
    // A finished transaction ends with a marker, which is no record.
    return transactional
        ? offset >= end - 1 && end(partition, IsolationLevel.READ_COMMITTED) == end
        : offset == end;
  }

  private long end(TopicPartition partition, IsolationLevel level)
      throws ExecutionException, InterruptedException {
    return admin
        .listOffsets(Map.of(partition, OffsetSpec.latest()), new ListOffsetsOptions(level))
        .partitionResult(partition)
        .get()
        .offset();
  }
}
