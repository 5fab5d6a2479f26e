package io.packtree.internal.kafka.open;

import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.database.Database;
import io.packtree.internal.engine.database.Options;
import io.packtree.internal.engine.database.Scheduler;
import io.packtree.internal.engine.leaf.LeafFormat;
import io.packtree.internal.kafka.clock.ExpiryClock;
import io.packtree.internal.kafka.clock.StreamTime;
import io.packtree.internal.kafka.directory.Changelog;
import io.packtree.internal.kafka.directory.OffsetFiles;
import io.packtree.internal.kafka.directory.StoreSite;
import io.packtree.internal.kafka.directory.StreamsInternals;
import io.packtree.internal.kafka.directory.TaskDirectory;
import io.packtree.internal.kafka.directory.WipeGuard;
import io.packtree.internal.kafka.settings.Settings;
import io.packtree.internal.kafka.spec.ExpiryState;
import io.packtree.internal.kafka.spec.KafkaVersion;
import io.packtree.internal.kafka.spec.StoreMetadata;
import io.packtree.internal.kafka.spec.StoreSpec;
import java.io.Closeable;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.query.Position;
import org.jspecify.annotations.Nullable;

/** A store of any kind from one {@code init} to its {@code close}: its database and its commits. */
public final class OpenStore implements Closeable {
  private final StoreSite site;
  private final StoreSpec spec;
  private final Closeable directoryLock;
  private final PositionTracker tracker;
  private final Database database;
  private final Scheduler scheduler;
  private final AutoCommit autoCommit;
  private final FreshnessWatch freshness;
  private final StreamTime streamTime;
  private final @Nullable ExpiryClock expiry;
  private final boolean syncsCommits;

  private volatile Changelog changelog;
  private volatile Map<TopicPartition, Long> offsets;
  private volatile long segmentMs;
  private volatile long uncommittedBytes;
  private volatile boolean hasRestored;

  public OpenStore(StoreSite site) throws IOException {
    this.site = site;
    spec = site.spec();
    Settings settings =
        Settings.ofStore(spec.name(), site.context().appConfigs(), spec.overrides());
    syncsCommits = settings.commitSync();
    tracker = new PositionTracker(site.context());

    directoryLock = site.disk().lock();
    Database recovered = null;
    try {
      changelog = Changelog.of(site);
      recovered = new Recovery(site, settings, options(settings, tracker), changelog).open();
      tracker.resumeFrom(lastCommitOf(recovered).toPosition());
      freshness = new FreshnessWatch(site, recovered, tracker, settings);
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
    expiry =
        spec.timeToLiveMs() == 0
            ? null
            : new ExpiryClock(
                site, database, Objects.requireNonNullElse(stored.expiry(), ExpiryState.NEW));
    segmentMs = stored.segmentMs();
    scheduler =
        new Scheduler(
            spec.name(),
            database,
            settings.checkpointIntervalMs(),
            settings.iteratorIdleTimeoutMs());
    autoCommit = new AutoCommit(spec.name(), settings.checkpointIntervalMs(), this::saveOnlyCopy);
  }

  private static Options options(Settings settings, PositionTracker tracker) {
    return new Options(
        new LeafFormat(settings.codec(), LeafFormat.DEFAULT_CAPACITY_BYTES),
        Options.DEFAULT_MAX_CHILDREN,
        settings.compressValues(),
        MemoryBudget.SHARED,
        settings.cacheBytes(),
        System::currentTimeMillis,
        tracker::advance);
  }

  /**
   * Makes Streams resume the changelog exactly where the entries end. An offset that is ahead of
   * them would skip records, and under exactly-once a missing one would get the task wiped.
   */
  public void announceOffsets(StateStore root) throws IOException {
    OffsetFiles files = site.offsetFiles();
    boolean isNew = database.lastCommit().metadata().length == 0;
    if (changelog.isNamed()) {
      offsets = isNew ? Map.of() : files.resumePoint(lastCommitted());
      files.publish(offsets);
      if (StreamsInternals.keepsOffsetsFor(root)) {
        files.correctForWrapped(root, offsets);
        pinOffsets();
      }
    } else if (isNew && changelog != Changelog.ABSENT) {
      files.deleteAll();
    }
  }

  /** A wrapper that passes no commit on would leave Streams' offset ahead of the entries. */
  private void pinOffsets() {
    if (!database.hasLostWrites() && OffsetFiles.areResumable(offsets)) {
      recommit();
      database.checkpoint();
    }
  }

  /** Makes what was copied from another store durable, with that store's offsets and position. */
  public void adopt(Map<TopicPartition, Long> itsOffsets, Position itsPosition) {
    tracker.resumeFrom(itsPosition);
    commitWith(itsOffsets);
    database.checkpoint();
  }

  public StoreSite site() {
    return site;
  }

  public StateStoreContext context() {
    return site.context();
  }

  public Database database() {
    return database;
  }

  /** Whether READ_COMMITTED differs from READ_UNCOMMITTED. */
  public boolean isTransactional() {
    return site.transactional();
  }

  StoreMetadata lastCommitted() {
    return lastCommitOf(database);
  }

  private StoreMetadata lastCommitOf(Database database) {
    return StoreMetadata.decode(database.lastCommit().metadata(), spec.kind());
  }

  public Position position() {
    return database.atomically(tracker::position);
  }

  public @Nullable Long committedOffset(TopicPartition partition) {
    Long offset = offsets.get(partition);
    if (offset == null && site.isWipedOnDoubt() && changelog.isNamed()) {
      return OffsetFiles.NOTHING_YET;
    }
    return offset;
  }

  public StreamTime streamTime() {
    return streamTime;
  }

  /** Null unless it is an expiring store. */
  public @Nullable ExpiryClock expiry() {
    return expiry;
  }

  public long segmentMs() {
    return segmentMs;
  }

  public void setSegmentMs(long lengthMs) {
    segmentMs = lengthMs;
  }

  /** Must come before each batch of records from the changelog. */
  public void beforeRestore() throws IOException {
    if (!hasRestored) {
      hasRestored = true;
      site.disk().delete(TaskDirectory.HAD_OFFSET_MARK);
    }
    freshness.beforeRestore();
  }

  /** Commits the present contents with the offsets that they already have. */
  public void recommit() {
    commitWith(offsets);
  }

  /** Without transactions no commit would come to bring the figure down, so it stays zero. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // There is one writer.
  public void countUncommitted(byte[] key, byte @Nullable [] value) {
    if (site.transactional()) {
      uncommittedBytes += key.length + (value == null ? 0 : value.length);
    }
  }

  public long uncommittedBytes() {
    return uncommittedBytes;
  }

  /** With no offsets there is no changelog to replay from, so the commit is durable on return. */
  public void commit(Map<TopicPartition, Long> changelogOffsets) throws IOException {
    changelog = changelog.afterCommit(!changelogOffsets.isEmpty(), site.disk());
    if (changelogOffsets.isEmpty()) {
      flush();
      return;
    }
    Map<TopicPartition, Long> merged = new HashMap<>(offsets);
    merged.putAll(changelogOffsets);
    merged.values().removeIf(Objects::isNull);
    commitWith(merged);
    scheduler.committed();
  }

  /**
   * Forgets the offsets: Streams keeps them elsewhere if it calls this, and ours would go stale.
   */
  public void flush() throws IOException {
    StreamsInternals.ChangelogState known = StreamsInternals.changelogState(site);
    if (known != null && known.isCorrupted()) {
      giveUpOffsets();
    }
    commitWith(Map.of());
    if (syncsCommits) {
      database.checkpoint();
    }
  }

  /**
   * Streams does so after a failed write to the changelog, and when a restore finds the offset gone
   * from the broker. In the second case the store may be all that is left of its entries.
   */
  private void giveUpOffsets() throws IOException {
    if (!freshness.isProcessing()) {
      changelog = changelog.afterRefusedOffset(site.disk());
      WipeGuard.expectWipe(site);
    }
    if (KafkaVersion.AT_LEAST_4_3) {
      site.offsetFiles().publish(Map.of());
    }
  }

  /** Whether writes exist nowhere else, and no transaction of the store can take them back. */
  private boolean holdsOnlyCopy() {
    return changelog == Changelog.ABSENT && !site.transactional();
  }

  /**
   * Runs beside the writer. Only puts call for it, so half a bulk load is never committed. Under
   * exactly-once a crash aborts the open transaction, whose writes must not outlive it.
   */
  private void saveOnlyCopy() {
    if (holdsOnlyCopy() && !site.exactlyOnce() && database.atomically(this::commitPuts)) {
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
    ExpiryState expiryState = expiry == null ? null : expiry.state();
    byte[] metadata =
        new StoreMetadata(
                spec.kind(),
                newOffsets,
                position,
                streamTime.latestEntryMs(),
                segmentMs,
                expiryState)
            .encode();
    freshness.commit(() -> database.commit(metadata));
    streamTime.markCommitted();
    offsets = newOffsets;
    uncommittedBytes = 0;
    if (expiry != null && expiryState != null) {
      expiry.afterCommit(expiryState);
    }
  }

  /**
   * Writes after the last commit may belong to an aborted transaction, and are dropped. At least
   * once they are kept, as RocksDB keeps them: replaying from the older offset does them no harm.
   * So are those of a global store, which reads only committed records.
   */
  @Override
  public void close() throws IOException {
    try (directoryLock;
        Closeable unused = freshness::closeWithDatabase;
        scheduler;
        autoCommit) {
      boolean mayBeAborted = site.transactional() || site.isWipedOnDoubt();
      // Processors close after the last commit. After an error, Streams wipes the only copy itself.
      if ((!mayBeAborted || holdsOnlyCopy()) && database.hasUncommittedWrites()) {
        commitWith(offsets);
      }
    }
  }
}
