package io.packtree.cli;

import io.packtree.internal.engine.file.ReadOnlyDisk;
import io.packtree.internal.engine.inspect.ReadOnlyDatabase;
import io.packtree.internal.kafka.directory.Freshness;
import io.packtree.internal.kafka.directory.Freshness.Lag;
import java.io.IOException;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** What a checkpoint lacks of its running store, in words for the operator. */
final class Shortfall {
  /** Longer than the default intervals of a commit and a checkpoint together. */
  private static final long USUAL_DELAY_MS = 60_000;

  private static final String FOR_EXACTLY_ONCE =
      "Under exactly-once, Streams never commits a running store unless"
          + " enable.transactional.statestores=true is set, which needs Kafka 4.4.";
  private static final String FOR_OFFSET_THRESHOLD =
      "Before Kafka 4.3, and for a global store on any version, Streams commits only every 10,000"
          + " offsets.";
  private static final String FOR_ANY =
      " To get all of a store, stop its application cleanly first.";

  private final Store store;
  private final ReadOnlyDatabase database;
  private final Freshness freshness;
  private final boolean leavesWord;
  private final long ageMs;

  /** The disk is the one that the store's application writes, or a backup's. */
  Shortfall(Store store, ReadOnlyDisk disk) throws IOException {
    this.store = store;
    database = store.database();
    freshness = Freshness.read(disk, database.commit());
    leavesWord = disk.exists(Freshness.FILE);
    ageMs = System.currentTimeMillis() - freshness.currentAtMs();
  }

  /** Since the checkpoint was last known to hold all of its changelog. */
  long ageMs() {
    return ageMs;
  }

  /** Whether it lacks, or may lack, more than the last few seconds. */
  boolean isSerious() {
    return switch (freshness.lag()) {
      case NONE -> false;
      case EXACTLY_ONCE, OFFSET_THRESHOLD -> true;
      case NEXT_COMMIT -> database.isEmpty() || missingMs() > USUAL_DELAY_MS;
      case REPLAY -> database.isEmpty() || ageMs > USUAL_DELAY_MS;
      // A store that does leave word has none for a moment after each checkpoint.
      case UNKNOWN ->
          !database.wasClosedCleanly()
              && (database.isEmpty() || !leavesWord || ageMs > USUAL_DELAY_MS);
    };
  }

  /** Null if there is nothing to remark on. */
  @Nullable String finding() {
    if (isSerious()) {
      return "WARNING: %s %s. It %s.".formatted(store.directory(), checkpoint(), distance());
    }
    boolean isSurprising =
        !database.commit().exists() || (database.isEmpty() && !database.wasClosedCleanly());
    return isSurprising
        ? "%s %s. No later write is known.".formatted(store.directory(), checkpoint())
        : null;
  }

  private String checkpoint() {
    if (!database.commit().exists()) {
      return "is empty because it has no checkpoint";
    }
    return (database.isEmpty() ? "was empty at its last checkpoint, of " : "has a checkpoint of ")
        + store.commitTime();
  }

  /** Whether the checkpoint may lack anything at all. */
  boolean exists() {
    return isSerious() || (freshness.lag() != Lag.NONE && freshness.lag() != Lag.UNKNOWN);
  }

  /** A sentence without its subject. */
  String distance() {
    if (freshness.lag() == Lag.UNKNOWN || freshness.lag() == Lag.REPLAY) {
      return database.commit().exists()
          ? "may be behind by up to " + format(ageMs)
          : "may lack all that the store holds";
    }
    long records = missingRecords();
    return "is behind by %s%s of writes"
        .formatted(
            records > 0 ? String.format(Locale.ROOT, "about %,d input records and ", records) : "",
            format(missingMs()));
  }

  /** Why it is {@linkplain #isSerious serious}, and what to set. */
  String advice() {
    return switch (freshness.lag()) {
          case EXACTLY_ONCE -> FOR_EXACTLY_ONCE;
          case OFFSET_THRESHOLD -> FOR_OFFSET_THRESHOLD;
          case NONE, NEXT_COMMIT ->
              "Writes reach a checkpoint within commit.interval.ms plus"
                  + " packtree.checkpoint.interval.ms. Wait that long, or lower them.";
          case REPLAY ->
              "A store that is restoring, or a standby, may lack any part of its changelog. Use the"
                  + " instance on which its task is running.";
          case UNKNOWN ->
              "An application that is running or was killed has left no word of how far a store has"
                  + " moved on. PackTree 0.2.0 never does, and the store may just be idle. "
                  + FOR_EXACTLY_ONCE
                  + " "
                  + FOR_OFFSET_THRESHOLD;
        }
        + FOR_ANY;
  }

  private long missingMs() {
    return freshness.lastWriteMs() - freshness.currentAtMs();
  }

  /** A restore leaves no position, so one that a checkpoint with entries lacks tells nothing. */
  private long missingRecords() {
    Map<TopicPartition, Long> saved = store.metadata().position();
    return freshness.position().entrySet().stream()
        .filter(input -> database.isEmpty() || saved.containsKey(input.getKey()))
        .mapToLong(input -> Math.max(0, input.getValue() - saved.getOrDefault(input.getKey(), -1L)))
        .sum();
  }

  private static String format(long ms) {
    Duration time = Duration.ofMillis(ms);
    if (time.toHours() > 1) {
      return time.toHours() + " h";
    }
    return time.toMinutes() > 1 ? time.toMinutes() + " min" : Math.max(1, time.toSeconds()) + " s";
  }
}
