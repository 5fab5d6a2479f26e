package io.packtree.internal.kafka.store;

import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.database.Statistics;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** One of a store's metrics. Dashboards rely on the names. As in Kafka, NaN means "no value". */
record StoreMetric(String name, String description, ToDoubleFunction<Statistics> value) {
  static final List<StoreMetric> ALL =
      List.of(
          new StoreMetric(
              "num-entries",
              "The number of entries, or an upper bound while writes wait to be merged",
              Statistics::entriesAtMost),
          new StoreMetric("disk-bytes", "The size of the store's file", Statistics::fileBytes),
          new StoreMetric(
              "disk-bytes-per-entry",
              "The size of the store's file divided by the number of entries",
              store -> ratio(store.fileBytes(), store.entriesAtMost())),
          new StoreMetric(
              "page-cache-usage-bytes",
              "The heap that this store's cached pages take",
              Statistics::cachedBytes),
          new StoreMetric(
              "page-cache-capacity-bytes",
              "The heap that all stores in this JVM share for pages and write buffers",
              store -> MemoryBudget.SHARED.limitBytes()),
          new StoreMetric(
              "page-cache-hit-total", "The pages found in the cache", Statistics::cacheHits),
          new StoreMetric(
              "page-cache-miss-total",
              "The pages that a call had to read from the file",
              Statistics::cacheMisses),
          new StoreMetric(
              "page-cache-hit-ratio",
              "The share of hits among hits and misses since the store was opened",
              store -> ratio(store.cacheHits(), store.cacheHits() + store.cacheMisses())),
          new StoreMetric("checkpoint-total", "The checkpoints written", Statistics::checkpoints),
          new StoreMetric(
              "checkpoint-time-ns-total",
              "The time spent writing checkpoints, in nanoseconds",
              Statistics::checkpointNanos),
          new StoreMetric(
              "checkpoint-age-ms",
              "The age of the commit that the store would reopen at after a crash",
              StoreMetric::checkpointAgeMs),
          new StoreMetric(
              "bytes-written-total", "The bytes written to the file", Statistics::bytesWritten),
          new StoreMetric(
              "num-runs",
              "The sorted runs that wait to be merged into the main tree",
              Statistics::runs),
          new StoreMetric(
              "merge-backlog-bytes",
              "The size of the runs that wait to be merged",
              Statistics::runBytes),
          new StoreMetric(
              "write-stall-time-ns-total",
              "The time that writers were held back for flushing and merging, in nanoseconds",
              Statistics::stalledNanos),
          new StoreMetric(
              "filter-skip-total",
              "The runs and leaves that gets did not search, because a filter ruled them out",
              store -> store.filters().skips()),
          new StoreMetric(
              "filter-miss-total",
              "The leaves that gets searched for a key that was not there",
              store -> store.filters().misses()),
          new StoreMetric(
              "filter-skip-ratio",
              "The share of skips among skips and misses since the store was opened",
              store ->
                  ratio(
                      store.filters().skips(), store.filters().skips() + store.filters().misses())),
          new StoreMetric(
              "range-filter-skip-total",
              "The leaves that scans did not read, because a filter ruled them out",
              store -> store.filters().rangeSkips()),
          new StoreMetric(
              "value-compression-ratio",
              "The size of the long values written since the store was opened, over their stored size",
              store -> ratio(store.compressed().rawBytes(), store.compressed().storedBytes())),
          new StoreMetric("split-total", "The leaves added by splitting", Statistics::splits),
          new StoreMetric(
              "delete-split-total",
              "The leaves added because a delete made one larger",
              Statistics::splitsByDelete),
          new StoreMetric(
              "restore-append-total",
              "The restored entries that were sorted and appended to a tree without a search",
              Statistics::appendedByRestore),
          new StoreMetric(
              "oldest-snapshot-age-ms",
              "The age of the oldest open iterator or query, or 0 if there is none",
              Statistics::oldestSnapshotAgeMs));

  private static double ratio(long part, long whole) {
    return whole == 0 ? Double.NaN : (double) part / whole;
  }

  private static double checkpointAgeMs(Statistics store) {
    return store.durableCommitTimeMs() == 0
        ? Double.NaN
        : (double) Math.max(0, System.currentTimeMillis() - store.durableCommitTimeMs());
  }
}
