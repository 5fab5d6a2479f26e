package io.packtree.internal.kafka.directory;

import io.packtree.internal.engine.file.Disk;
import io.packtree.internal.engine.file.LocalDisk;
import io.packtree.internal.engine.file.StorageException;
import io.packtree.internal.engine.file.StoreFile;
import io.packtree.internal.kafka.spec.KafkaVersion;
import io.packtree.internal.kafka.spec.Layout;
import io.packtree.internal.kafka.spec.StoreSpec;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.jspecify.annotations.Nullable;

/**
 * Where a store is being opened, and under which of Streams' rules.
 *
 * @param task the directory that the task's stores share
 * @param directory the store's own
 * @param topic its changelog, if Streams has named one
 * @param transactional whether Streams relies on its stores to drop what was not committed
 * @param mayDowngrade whether {@code upgrade.from} is set, for which Streams writes offset files
 */
public record StoreSite(
    StoreSpec spec,
    StateStoreContext context,
    Path task,
    Path directory,
    @Nullable String topic,
    boolean exactlyOnce,
    boolean transactional,
    boolean mayDowngrade) {

  private static final String TRANSACTIONAL_STORES = "enable.transactional.statestores";

  public static StoreSite of(StoreSpec spec, StateStoreContext context) {
    Map<String, Object> properties = context.appConfigs();
    Path task = context.stateDir().toPath().toAbsolutePath();
    return new StoreSite(
        spec,
        context,
        task,
        StoreDirectory.of(task, spec.name()),
        Changelog.topicOf(context, spec.name()),
        text(properties, StreamsConfig.PROCESSING_GUARANTEE_CONFIG).startsWith("exactly_once"),
        KafkaVersion.AT_LEAST_4_4 && Boolean.parseBoolean(text(properties, TRANSACTIONAL_STORES)),
        properties.get(StreamsConfig.UPGRADE_FROM_CONFIG) != null);
  }

  private static String text(Map<String, Object> properties, String name) {
    return String.valueOf(properties.get(name)).strip();
  }

  public String name() {
    return spec.name();
  }

  public Disk disk() {
    return new LocalDisk(directory);
  }

  public boolean hasFile() throws IOException {
    return disk().exists(StoreFile.NAME);
  }

  public boolean isGlobal() {
    return context.taskId() != null && context.taskId().partition() < 0;
  }

  /** Whether a topic is among the inputs of the store's task. */
  public boolean readsFrom(@Nullable String input) {
    return StreamsInternals.inputs(this).stream().anyMatch(known -> known.topic().equals(input));
  }

  /** Whether Streams deletes the task's directory if a store fails or has no offset. */
  public boolean isWipedOnDoubt() {
    return exactlyOnce && !transactional && !isGlobal();
  }

  /** Null without a named changelog, and for a global store, which reads all partitions. */
  public @Nullable TopicPartition changelogPartition() {
    return topic == null || isGlobal()
        ? null
        : new TopicPartition(topic, context.taskId().partition());
  }

  /** The changelog of any store of the task, if Streams names one. */
  @Nullable String topicOf(String store) {
    return Changelog.topicOf(context, store);
  }

  /** Whether the policy that the store's changelog is created with includes {@code delete}. */
  public boolean changelogExpires() {
    return spec.layout().hasWindows() || spec.layout() == Layout.EXPIRING || allChangelogsExpire();
  }

  boolean allChangelogsExpire() {
    String policy = StreamsConfig.topicPrefix(TopicConfig.CLEANUP_POLICY_CONFIG);
    return text(context.appConfigs(), policy).contains(TopicConfig.CLEANUP_POLICY_DELETE);
  }

  public OffsetFiles offsetFiles() {
    return new OffsetFiles(this);
  }

  /**
   * Gets the closed store's file out of the way, and returns its new name if there was one. It is
   * kept for good unless the changelog should have it all, and then as one of the {@link Spares}.
   *
   * @param isRoutine whether Streams would have wiped a RocksDB store in its place
   */
  public @Nullable String retireFile(Changelog changelog, boolean isRoutine) throws IOException {
    Disk disk = disk();
    disk.delete(Freshness.FILE);
    if (!hasFile()) {
      StoreFile.delete(disk);
      return null;
    }
    return changelog.holdsEverything() ? Spares.keep(this, isRoutine) : StoreFile.setAside(disk);
  }

  /** For a store that cannot be rebuilt. */
  public StorageException refusal(String reason, Path files) {
    return new StorageException(
        ("Store %s has no changelog to rebuild it from, and cannot be opened because %s. Its files"
                + " are untouched. To start empty, move %s away.")
            .formatted(name(), reason, files));
  }
}
