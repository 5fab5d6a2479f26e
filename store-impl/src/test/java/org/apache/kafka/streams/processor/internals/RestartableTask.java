package org.apache.kafka.streams.processor.internals;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Queue;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.MockConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.MockProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.Cluster;
import org.apache.kafka.common.Metric;
import org.apache.kafka.common.MetricName;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.metrics.Metrics;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.MockTime;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.common.utils.internals.LogContext;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyWrapper;
import org.apache.kafka.streams.errors.LogAndFailExceptionHandler;
import org.apache.kafka.streams.internals.StreamsConfigUtils.ProcessingMode;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.processor.internals.metrics.StreamsMetricsImpl;
import org.apache.kafka.streams.state.internals.ThreadCache;
import org.apache.kafka.test.MockStateRestoreListener;

/**
 * A whole topology as one of Streams' own tasks, on topics in memory. Unlike the test driver it
 * commits only when told, so the record cache fills, and it keeps its files, topics and committed
 * offsets from one start to the next. It is in Kafka's package because restoring is not public.
 */
public final class RestartableTask {
  private static final TaskId ID = new TaskId(0, 0);
  private static final int RECORDS_PER_POLL = 25;

  private final Supplier<Topology> topologies;
  private final StreamsConfig config;
  private final Time time = new MockTime();
  private final LogContext log = new LogContext();
  private final Map<String, List<ConsumerRecord<byte[], byte[]>>> topics = new HashMap<>();
  private final Map<TopicPartition, OffsetAndMetadata> committed = new HashMap<>();
  private final Map<String, Integer> logStarts = new HashMap<>();
  private final Queue<ConsumerRecord<byte[], byte[]>> unread = new ArrayDeque<>();
  private final List<ProducerRecord<byte[], byte[]>> produced = new ArrayList<>();
  private final MockProducer<byte[], byte[]> producer =
      new MockProducer<>(
          Cluster.empty(), true, null, new ByteArraySerializer(), new ByteArraySerializer()) {
        @Override
        public List<PartitionInfo> partitionsFor(String topic) {
          return List.of(new PartitionInfo(topic, 0, null, null, null));
        }
      };

  private final Metrics consumerMetrics = new Metrics();
  private Runnable beforeTimedLookUp = () -> {};
  private MockConsumer<byte[], byte[]> consumer;
  private StreamTask task;
  private ProcessorStateManager stores;
  private GlobalStateUpdateTask globalTask;
  private Set<String> globalTopics = Set.of();

  /** Each start asks for a new topology, as a new process would build one. */
  public RestartableTask(Supplier<Topology> topologies, StreamsConfig config) {
    this.topologies = topologies;
    this.config = config;
  }

  public void start() {
    create();
    openStores();
  }

  /** Restores and commits so many batches of each changelog, and leaves the task restoring. */
  public void startRestoring(int batches) {
    create();
    task.initializeIfNeeded();
    stores.changelogPartitions().forEach(changelog -> restore(changelog, batches));
    task.maybeCheckpoint();
  }

  private void create() {
    InternalTopologyBuilder builder = TopologyWrapper.getInternalTopologyBuilder(topologies.get());
    builder.rewriteTopology(config);
    var directory = new StateDirectory(config, time, true, false);
    var metrics = new StreamsMetricsImpl(new Metrics(time), "client", time);
    var cache =
        new ThreadCache(
            log, config.getLong(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG), metrics);
    ProcessorTopology topology = builder.buildTopology();
    ProcessorTopology global = builder.buildGlobalStateTopology();
    if (global != null) {
      startGlobalTask(global, directory, metrics, cache);
    }
    Set<TopicPartition> inputs =
        topology.sourceTopics().stream().map(RestartableTask::only).collect(Collectors.toSet());
    consumer =
        new MockConsumer<>("earliest") {
          @Override
          public synchronized Map<MetricName, ? extends Metric> metrics() {
            return consumerMetrics.metrics();
          }

          @Override
          public synchronized Map<TopicPartition, OffsetAndMetadata> committed(
              Set<TopicPartition> partitions, Duration timeout) {
            beforeTimedLookUp.run();
            return super.committed(partitions, timeout);
          }
        };
    consumer.assign(inputs);
    inputs.forEach(input -> consumer.seek(input, topic(input.topic()).size()));
    consumer.commitSync(committed);
    stores =
        new ProcessorStateManager(
            ID,
            Task.TaskType.ACTIVE,
            isExactlyOnce(),
            false,
            log,
            directory,
            time,
            topology.storeToChangelogTopic(),
            inputs);
    var collector =
        new RecordCollectorImpl(
            log,
            ID,
            new StreamsProducer(producer, ProcessingMode.AT_LEAST_ONCE, time, log),
            config.productionExceptionHandler(),
            metrics,
            topology);
    task =
        new StreamTask(
            ID,
            inputs,
            topology,
            consumer,
            builder.topologyConfigs().getTaskConfig(),
            metrics,
            directory,
            cache,
            time,
            stores,
            collector,
            new ProcessorContextImpl(ID, config, stores, metrics, cache),
            log,
            false);
  }

  private void openStores() {
    task.initializeIfNeeded();
    if (stores.changelogPartitions().stream().anyMatch(this::isOutOfRange)) {
      task.markChangelogAsCorrupted(task.changelogPartitions());
      task.prepareCommit(false);
      task.suspend();
      task.postCommit(true);
      task.closeDirty();
      task.revive();
      task.initializeIfNeeded();
    }
    stores.changelogPartitions().forEach(changelog -> restore(changelog, Integer.MAX_VALUE));
    task.completeRestoration(partitions -> {});
  }

  private void startGlobalTask(
      ProcessorTopology topology,
      StateDirectory directory,
      StreamsMetricsImpl metrics,
      ThreadCache cache) {
    var globalConsumer =
        new MockConsumer<byte[], byte[]>("earliest") {
          @Override
          public synchronized ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
            assignment().forEach(input -> replay(input, position(input)).forEach(this::addRecord));
            return super.poll(timeout);
          }
        };
    globalTopics = topology.sourceTopics();
    for (String name : globalTopics) {
      globalConsumer.updatePartitions(name, producer.partitionsFor(name));
      globalConsumer.updateBeginningOffsets(Map.of(only(name), 0L));
      globalConsumer.updateEndOffsets(Map.of(only(name), (long) topic(name).size()));
    }
    var globalStores =
        new GlobalStateManagerImpl(
            log, time, topology, globalConsumer, directory, new MockStateRestoreListener(), config);
    var context = new GlobalProcessorContextImpl(config, globalStores, metrics, cache, time);
    globalStores.setGlobalProcessorContext(context);
    globalTask =
        new GlobalStateUpdateTask(
            log, topology, context, globalStores, new LogAndFailExceptionHandler(), null, time, 0);
    globalTask.initialize();
  }

  private int startOf(TopicPartition changelog) {
    return logStarts.getOrDefault(changelog.topic(), 0);
  }

  private boolean isOutOfRange(TopicPartition changelog) {
    Long offset = stores.storeMetadata(changelog).offset();
    return offset != null
        && (offset + 1 < startOf(changelog) || offset >= topic(changelog.topic()).size());
  }

  /** Those of the task's consumer, which has none of its own. */
  public Metrics consumerMetrics() {
    return consumerMetrics;
  }

  /** Runs when the consumer is asked for its committed offsets with a time limit. */
  public void beforeTimedLookUp(Runnable action) {
    beforeTimedLookUp = action;
  }

  /** As retention does: a restore finds none of the records so far. */
  public void trim(String topic) {
    logStarts.put(topic, topic(topic).size());
  }

  /** Between a stop and a start. */
  public void deleteTopic(String topic) {
    topics.remove(topic);
    logStarts.remove(topic);
  }

  /** As compaction does in the end: nothing is left of a key that was deleted. */
  public void dropDeletions(String topic) {
    var records = topic(topic);
    Set<Bytes> deleted = new HashSet<>();
    for (int i = records.size() - 1; i >= 0; i--) {
      var record = records.get(i);
      if (record.value() == null) {
        deleted.add(Bytes.wrap(record.key()));
      }
      if (deleted.contains(Bytes.wrap(record.key()))) {
        records.set(i, new ConsumerRecord<>(topic, 0, i, null, null));
      }
    }
  }

  /** Between a stop and a start. The stream time goes with the offsets. */
  public void resetOffsets() {
    committed.replaceAll((input, offset) -> new OffsetAndMetadata(0));
  }

  /** After a reset and a start: processes these topics again, one after the other. */
  public void reprocess(String... inputs) {
    Arrays.stream(inputs).map(this::topic).forEach(unread::addAll);
    unread.removeIf(record -> !task.inputPartitions().contains(only(record.topic())));
    processUnread();
  }

  private boolean isExactlyOnce() {
    return StreamsConfig.EXACTLY_ONCE_V2.equals(
        config.getString(StreamsConfig.PROCESSING_GUARANTEE_CONFIG));
  }

  private void restore(TopicPartition changelog, int batches) {
    var store = stores.storeMetadata(changelog);
    long next = store.offset() == null ? startOf(changelog) : store.offset() + 1;
    long end = topic(changelog.topic()).size();
    for (int i = 0; i < batches && next < end; i++, next += RECORDS_PER_POLL) {
      var batch = replay(changelog, next).stream().filter(record -> record.key() != null).toList();
      stores.restore(store, batch, OptionalLong.of(Math.max(0, end - next - RECORDS_PER_POLL)));
    }
  }

  private List<ConsumerRecord<byte[], byte[]>> replay(TopicPartition partition, long offset) {
    return topic(partition.topic()).stream().skip(offset).limit(RECORDS_PER_POLL).toList();
  }

  /** Processes the record, and all that it causes in repartition topics. */
  public void send(ProducerRecord<byte[], byte[]> record) {
    append(record);
    processUnread();
  }

  /** Goes on until flushing the caches leaves nothing more to process. */
  public void commit() {
    do {
      processUnread();
      committed.putAll(task.prepareCommit(true));
      consumer.commitSync(committed);
      task.postCommit(true);
      collectOutput();
    } while (!unread.isEmpty());
    if (globalTask != null) {
      globalTask.flushState();
    }
  }

  /** Closes the task and opens the same processors and stores again, as Streams does on errors. */
  public void revive(boolean wipe) throws IOException {
    commit();
    task.suspend();
    task.closeDirty();
    if (wipe) {
      Utils.delete(stores.baseDir());
    }
    task.revive();
    openStores();
  }

  public void stop() throws IOException {
    commit();
    task.suspend();
    task.closeClean();
    if (globalTask != null) {
      globalTask.close(false);
    }
  }

  /** Closes the task without a commit, as after an error. */
  public void abandon() {
    task.prepareCommit(false);
    task.suspend();
    task.closeDirty();
  }

  /** With Streams' wrappers, as a query finds it. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  public <S extends StateStore> S store(String name) {
    return (S) task.store(name);
  }

  /** Everything that was written to any topic, changelogs included, since the last call. */
  public List<ProducerRecord<byte[], byte[]>> takeOutput() {
    var output = List.copyOf(produced);
    produced.clear();
    return output;
  }

  private void processUnread() {
    for (var record = unread.poll(); record != null; record = unread.poll()) {
      if (globalTopics.contains(record.topic())) {
        globalTask.update(record);
        continue;
      }
      TopicPartition input = only(record.topic());
      task.addRecords(input, List.of(record));
      task.updateNextOffsets(input, new OffsetAndMetadata(record.offset() + 1));
      task.process(time.milliseconds());
      collectOutput();
    }
  }

  private void collectOutput() {
    produced.addAll(producer.history());
    producer.history().forEach(this::append);
    producer.clear();
  }

  private void append(ProducerRecord<byte[], byte[]> record) {
    var topic = topic(record.topic());
    long timeMs = record.timestamp() == null ? time.milliseconds() : record.timestamp();
    var stored =
        new ConsumerRecord<>(
            record.topic(),
            0,
            topic.size(),
            timeMs,
            TimestampType.CREATE_TIME,
            -1,
            -1,
            record.key(),
            record.value(),
            record.headers(),
            Optional.empty());
    topic.add(stored);
    if (globalTopics.contains(record.topic())
        || task.inputPartitions().contains(only(record.topic()))) {
      unread.add(stored);
    }
  }

  private List<ConsumerRecord<byte[], byte[]>> topic(String name) {
    return topics.computeIfAbsent(name, unused -> new ArrayList<>());
  }

  private static TopicPartition only(String topic) {
    return new TopicPartition(topic, 0);
  }
}
