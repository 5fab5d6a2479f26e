package io.packtree.internal.kafka.clock;

import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs the start and the end of work that holds up a store's opening, and how far it has come. */
public final class Progress {
  private static final Logger LOG = LoggerFactory.getLogger(Progress.class);
  private static final long INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(10);

  private final String work;
  private final long startNanos = System.nanoTime();
  private long reportedNanos = startNanos;
  private long entries;
  private long bytes;

  public Progress(String work) {
    this.work = work;
    LOG.info("{}.", work);
  }

  public void add(long moreEntries, long moreBytes) {
    entries += moreEntries;
    bytes += moreBytes;
    if (System.nanoTime() - reportedNanos >= INTERVAL_NANOS) {
      report("so far");
    }
  }

  public long entries() {
    return entries;
  }

  public void finish() {
    report("done,");
  }

  private void report(String stage) {
    reportedNanos = System.nanoTime();
    long elapsedMs = TimeUnit.NANOSECONDS.toMillis(reportedNanos - startNanos);
    LOG.info(
        "{}: {} {} entries and {} MiB in {} ms.", work, stage, entries, bytes >> 20, elapsedMs);
  }
}
