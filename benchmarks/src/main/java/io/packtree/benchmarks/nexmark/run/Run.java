package io.packtree.benchmarks.nexmark.run;

import io.packtree.benchmarks.nexmark.event.Generator;
import io.packtree.benchmarks.nexmark.query.Query;
import io.packtree.benchmarks.store.Effort;
import io.packtree.benchmarks.store.Peer;
import io.packtree.streams.PackTreeDslStoreSuppliers;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers;

/**
 * One query on one store under one guarantee. The broker's JVM and the application's both know it.
 */
public record Run(Query query, Guarantee guarantee, Peer peer, Effort effort) {
  /** For Streams, its clients and its record cache. */
  private static final long BASE_HEAP_BYTES = 256 << 20;

  private static final long IN_MEMORY_HEAP_BYTES = 4L << 30;

  /**
   * In front of a session store that is not persistent, Streams copies about half of the record
   * cache's keys for every lookup. With the default size, query 11 would take many minutes.
   */
  private static final long IN_MEMORY_SESSION_CACHE_BYTES = 32 << 10;

  public String table() {
    return "NEXMark " + query.label() + ", " + guarantee.label;
  }

  /** The heap starts small and grows as it is needed, so that resident memory means something. */
  public List<String> heapFlags() {
    long heapBytes =
        switch (peer) {
          case PACKTREE -> BASE_HEAP_BYTES + cacheBytes();
          case IN_MEMORY -> IN_MEMORY_HEAP_BYTES;
          default -> BASE_HEAP_BYTES;
        };
    return List.of("-Xms64m", "-Xmx" + heapBytes, "-XX:+ExitOnOutOfMemoryError");
  }

  Generator generator() {
    return query.generator().thinnedBy(effort.sizeDivisor());
  }

  long inputRecords() {
    return generator().numbersOf(query.reads()).count();
  }

  long cacheBytes() {
    return query.cacheBytes() / effort.sizeDivisor();
  }

  String applicationId() {
    return String.join("-", query.name(), guarantee.name(), peer.name()).replace('_', '-');
  }

  String resultTopic() {
    return "results-" + applicationId();
  }

  List<String> inputTopics() {
    return query.reads().stream().map(query::topicOf).toList();
  }

  /** Whether Streams made this topic for the application. */
  boolean isInternal(String topic) {
    return topic.startsWith(applicationId() + "-");
  }

  boolean isChangelog(String topic) {
    return isInternal(topic) && topic.endsWith("-changelog");
  }

  /** Everything else is left at Streams' defaults. */
  public Properties settings(String brokerAddress, Path stateDirectory) {
    Properties settings = new Properties();
    settings.put(StreamsConfig.APPLICATION_ID_CONFIG, applicationId());
    settings.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, brokerAddress);
    settings.put(StreamsConfig.STATE_DIR_CONFIG, stateDirectory.toString());
    settings.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, guarantee.setting);
    settings.put(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, suppliers());
    if (peer != Peer.IN_MEMORY) {
      settings.putAll(peer.sharedProperties(cacheBytes()));
    } else if (query == Query.Q11) {
      settings.put(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, IN_MEMORY_SESSION_CACHE_BYTES);
    }
    return settings;
  }

  private Class<?> suppliers() {
    return switch (peer) {
      case PACKTREE -> PackTreeDslStoreSuppliers.class;
      case IN_MEMORY -> BuiltInDslStoreSuppliers.InMemoryDslStoreSuppliers.class;
      default -> BuiltInDslStoreSuppliers.RocksDBDslStoreSuppliers.class;
    };
  }
}
