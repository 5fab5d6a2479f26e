package io.packtree.internal.state;

import io.packtree.internal.cache.MemoryBudget;
import io.packtree.internal.database.Database;
import io.packtree.internal.database.Housekeeper;
import io.packtree.internal.database.Options;
import io.packtree.internal.file.Disk;
import io.packtree.internal.file.LocalDisk;
import io.packtree.internal.leaf.LeafFormat;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.query.Position;
import org.jspecify.annotations.Nullable;

/** A store of any kind from one {@code init} to its {@code close}: its database and its commits. */
public final class OpenStore implements Closeable {
  private static final String TRANSACTIONAL_STORES = "enable.transactional.statestores";

  private final StoreSpec spec;
  private final StateStoreContext context;
  private final Disk disk;
  private final Closeable directoryLock;
  private final PositionTracker tracker;
  private final Database database;
  private final Housekeeper housekeeper;
  private final AutoCommit autoCommit;
  private final StreamTime streamTime;
  private final boolean syncsCommits;
  private final boolean exactlyOnce;
  private final boolean transactional;

  private volatile Changelog changelog;
  private volatile Map<TopicPartition, Long> offsets;
  private volatile long segmentMs;
  private volatile long uncommittedBytes;

  public OpenStore(StoreSpec spec, StateStoreContext context) throws IOException {
    this.spec = spec;
    this.context = context;
    Map<String, Object> properties = context.appConfigs();
    Settings settings = Settings.ofStore(spec, properties);
    syncsCommits = settings.commitSync();
    exactlyOnce =
        text(properties, StreamsConfig.PROCESSING_GUARANTEE_CONFIG).startsWith("exactly_once");
    transactional =
        KafkaVersion.AT_LEAST_4_4 && Boolean.parseBoolean(text(properties, TRANSACTIONAL_STORES));
    tracker = new PositionTracker(context);

    Path taskPath = context.stateDir().toPath();
    disk = new LocalDisk(TaskDirectory.storeDirectory(taskPath, spec.name()));
    directoryLock = disk.lock();
    Database recovered = null;
    try {
      Changelog found = Changelog.of(context, spec.name(), disk);
      var task = new TaskDirectory(taskPath, spec.name(), found.topic(context, spec.name()));
      boolean global = context.taskId() != null && context.taskId().partition() < 0;
      recovered =
          new Recovery(spec, settings, options(settings, tracker), task, disk, found, global)
              .open();
      changelog = found.afterRecovery(disk);
    } catch (IOException | RuntimeException | Error e) {
      try (directoryLock;
          Database unused = recovered) {
        throw e;
      }
    }
    database = recovered;
    StoreMetadata stored = lastCommitted();
    offsets = stored.offsets();
    streamTime = new StreamTime(stored.streamTimeMs());
    segmentMs = stored.segmentMs();
    tracker.resumeFrom(stored.toPosition());
    housekeeper =
        new Housekeeper(
            spec.name(),
            database,
            settings.checkpointIntervalMs(),
            settings.iteratorIdleTimeoutMs());
    autoCommit = new AutoCommit(spec.name(), settings.checkpointIntervalMs(), this::saveOnlyCopy);
  }

  private static String text(Map<String, Object> properties, String name) {
    return String.valueOf(properties.get(name)).strip();
  }

  private static Options options(Settings settings, PositionTracker tracker) {
    return new Options(
        new LeafFormat(settings.codec(), LeafFormat.DEFAULT_CAPACITY_BYTES),
        Options.DEFAULT_MAX_CHILDREN,
        MemoryBudget.SHARED,
        settings.cacheBytes(),
        System::currentTimeMillis,
        tracker::advance);
  }

  public StateStoreContext context() {
    return context;
  }

  public Database database() {
    return database;
  }

  /** Whether READ_COMMITTED differs from READ_UNCOMMITTED. */
  public boolean isTransactional() {
    return transactional;
  }

  StoreMetadata lastCommitted() {
    return StoreMetadata.decode(database.lastCommit().metadata(), spec.kind());
  }

  public Position position() {
    return database.atomically(tracker::position);
  }

  public @Nullable Long committedOffset(TopicPartition partition) {
    return offsets.get(partition);
  }

  public StreamTime streamTime() {
    return streamTime;
  }

  public long segmentMs() {
    return segmentMs;
  }

  public void setSegmentMs(long lengthMs) {
    segmentMs = lengthMs;
  }

  /** Commits the present contents with the offsets that they already have. */
  public void recommit() {
    commitWith(offsets);
  }

  /** Without transactions no commit would come to bring the figure down, so it stays zero. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // There is one writer.
  public void countUncommitted(byte[] key, byte @Nullable [] value) {
    if (transactional) {
      uncommittedBytes += key.length + (value == null ? 0 : value.length);
    }
  }

  public long uncommittedBytes() {
    return uncommittedBytes;
  }

  /** With no offsets there is no changelog to replay from, so the commit is durable on return. */
  public void commit(Map<TopicPartition, Long> changelogOffsets) throws IOException {
    changelog = changelog.afterCommit(!changelogOffsets.isEmpty(), disk);
    if (changelogOffsets.isEmpty()) {
      flush();
      return;
    }
    Map<TopicPartition, Long> merged = new HashMap<>(offsets);
    merged.putAll(changelogOffsets);
    merged.values().removeIf(Objects::isNull);
    commitWith(merged);
    housekeeper.committed();
  }

  /**
   * Forgets the offsets: Streams keeps them elsewhere if it calls this, and ours would go stale.
   */
  public void flush() {
    commitWith(Map.of());
    if (syncsCommits) {
      database.checkpoint();
    }
  }

  /** Whether writes exist nowhere else, and no transaction of the store can take them back. */
  private boolean holdsOnlyCopy() {
    return changelog == Changelog.ABSENT && !transactional;
  }

  /**
   * Runs beside the writer. Only puts call for it, so half a bulk load is never committed. Under
   * exactly-once a crash aborts the open transaction, whose writes must not outlive it.
   */
  private void saveOnlyCopy() {
    if (holdsOnlyCopy() && !exactlyOnce && database.atomically(this::commitPuts)) {
      database.checkpoint();
    }
  }

  private boolean commitPuts() {
    boolean hasPuts = database.hasTentativeWrites();
    if (hasPuts) {
      recommit();
    }
    return hasPuts;
  }

  private void commitWith(Map<TopicPartition, Long> newOffsets) {
    Map<TopicPartition, Long> position = database.atomically(tracker::toOffsets);
    database.commit(
        new StoreMetadata(spec.kind(), newOffsets, position, streamTime.latestEntryMs(), segmentMs)
            .encode());
    streamTime.markCommitted();
    offsets = newOffsets;
    uncommittedBytes = 0;
  }

  /**
   * Writes after the last commit may belong to an aborted transaction, and are dropped. At least
   * once they are kept, as RocksDB keeps them: replaying from the older offset does them no harm.
   */
  @Override
  public void close() throws IOException {
    try (directoryLock;
        database;
        housekeeper;
        autoCommit) {
      // Processors close after the last commit. After an error, Streams wipes the only copy itself.
      if (((!exactlyOnce && !transactional) || holdsOnlyCopy())
          && database.hasUncommittedWrites()) {
        commitWith(offsets);
      }
    }
  }
}
