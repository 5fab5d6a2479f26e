package io.packtree.internal.kafka.directory;

import io.packtree.internal.engine.file.Disk;
import java.io.IOException;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.internals.InternalProcessorContext;
import org.jspecify.annotations.Nullable;

/**
 * Whether a store can be rebuilt from a changelog, which decides if its files may ever be deleted.
 * The public API does not say, so we ask the runtime's own context. What it cannot tell is kept in
 * an empty file beside the data, out of reach of damage to it.
 */
public enum Changelog {
  /** Streams has named it and writes it, and nothing shows that it lacks anything. */
  NAMED,
  /** The same, but its policy lets the broker delete old records, or it was found cut short. */
  TRIMMED,
  /** Streams has named an input topic, whose retention may have dropped what the store holds. */
  SOURCE,
  /** Streams has named it, but the store has entries from a time without it. */
  ADDED,
  /** The last commit came with offsets. */
  SEEN,
  ABSENT,
  UNKNOWN;

  static final String SEEN_MARK = "logged";
  public static final String ABSENT_MARK = "unlogged";
  public static final String SOURCE_MARK = "source";
  static final String TRIMMED_MARK = "trimmed";

  public static Changelog of(StoreSite site) throws IOException {
    Disk disk = site.disk();
    Changelog answer = ask(site.context(), site.name());
    if (disk.exists(ABSENT_MARK)) {
      return answer == NAMED ? ADDED : ABSENT;
    }
    if (answer != NAMED) {
      return answer == UNKNOWN && disk.exists(SEEN_MARK) ? SEEN : answer;
    }
    if (site.isGlobal() || site.readsFrom(site.topic())) {
      return SOURCE;
    }
    if (disk.exists(SOURCE_MARK)) {
      return ADDED;
    }
    return site.changelogExpires() || disk.exists(TRIMMED_MARK) ? TRIMMED : NAMED;
  }

  private static Changelog ask(StateStoreContext context, String store) {
    try {
      if (context instanceof InternalProcessorContext<?, ?> runtime) {
        return runtime.changelogFor(store) == null ? ABSENT : NAMED;
      }
      return UNKNOWN;
    } catch (LinkageError | RuntimeException e) {
      return UNKNOWN;
    }
  }

  /** Null unless Streams names one. */
  static @Nullable String topicOf(StateStoreContext context, String store) {
    return ask(context, store) == NAMED
        ? ((InternalProcessorContext<?, ?>) context).changelogFor(store)
        : null;
  }

  /** Records that the store has entries which are in no changelog. */
  public static void markIncomplete(Disk disk) throws IOException {
    UNKNOWN.afterCommit(false, disk);
  }

  /** Whether the store alone writes it, and has logged every entry there. */
  public boolean isOwn() {
    return this == NAMED || this == TRIMMED;
  }

  public boolean isNamed() {
    return isOwn() || this == SOURCE || this == ADDED;
  }

  public boolean exists() {
    return isNamed() || this == SEEN;
  }

  /** As far as is known. Only the broker could prove it, so it justifies no deletion alone. */
  public boolean holdsEverything() {
    return this == NAMED || this == SEEN;
  }

  /** Brings the marks up to date once the files have been found fit for use, or replaced. */
  public void markAfterRecovery(boolean hasEntries, Disk disk) throws IOException {
    if (this == ADDED && !hasEntries) {
      disk.delete(ABSENT_MARK);
      disk.delete(SOURCE_MARK);
      disk.syncNames();
    } else if (this == SOURCE || this == TRIMMED) {
      mark(this == SOURCE ? SOURCE_MARK : TRIMMED_MARK, disk);
    } else if (this == ABSENT && !disk.exists(ABSENT_MARK)) {
      markIncomplete(disk);
    }
  }

  /** What is known once the broker has refused the store's offset. */
  public Changelog afterRefusedOffset(Disk disk) throws IOException {
    if (this != NAMED) {
      return this;
    }
    mark(TRIMMED_MARK, disk);
    return TRIMMED;
  }

  private static void mark(String name, Disk disk) throws IOException {
    if (!disk.exists(name)) {
      disk.open(name).close();
      disk.syncNames();
    }
  }

  /** What is known after a commit with or without offsets. */
  public Changelog afterCommit(boolean hadOffsets, Disk disk) throws IOException {
    Changelog shown = hadOffsets ? SEEN : ABSENT;
    if (isNamed() || this == shown) {
      return this;
    }
    disk.open(hadOffsets ? SEEN_MARK : ABSENT_MARK).close();
    disk.delete(hadOffsets ? ABSENT_MARK : SEEN_MARK);
    disk.syncNames();
    return shown;
  }
}
