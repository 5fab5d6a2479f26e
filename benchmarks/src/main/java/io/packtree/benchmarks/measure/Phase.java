package io.packtree.benchmarks.measure;

import io.packtree.benchmarks.result.Recorder;
import io.packtree.benchmarks.result.Rows;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.HdrHistogram.Histogram;

/** One kind of step, done many times: a row of a table, with all that a step costs. */
public final class Phase {
  private final Recorder out;
  private final String row;
  private final boolean timesCalls;
  private final List<Stopwatch> watches = new CopyOnWriteArrayList<>();
  private final AtomicLong steps = new AtomicLong();
  private final Usage before;
  private double elapsedNs;

  private Phase(Recorder out, String row, boolean timesCalls) {
    this.out = out;
    this.row = row;
    this.timesCalls = timesCalls;
    out.begin();
    this.before = Usage.now();
  }

  /** Also times each call. */
  public static Phase begin(Recorder out, String row) {
    return new Phase(out, row, true);
  }

  /** For calls so short that reading the clock would be a good part of them. */
  public static Phase beginInBulk(Recorder out, String row) {
    return new Phase(out, row, false);
  }

  public Phase run(Work work, Limit limit) {
    elapsedNs += repeat(work, limit);
    return this;
  }

  /** Gives each work a thread and the whole limit. The time is the mean of the threads' clocks. */
  public Phase runTogether(List<Work> works, Limit limit) {
    List<CompletableFuture<Long>> threads = new ArrayList<>();
    for (Work work : works) {
      threads.add(
          CompletableFuture.supplyAsync(() -> repeat(work, limit), run -> new Thread(run).start()));
    }
    elapsedNs += threads.stream().mapToLong(CompletableFuture::join).average().orElseThrow();
    return this;
  }

  private long repeat(Work work, Limit limit) {
    Stopwatch watch = newWatch();
    long startNs = System.nanoTime();
    long done = 0;
    do {
      done += work.runBatch(watch, limit.steps() - done);
    } while (done < limit.steps() && System.nanoTime() - startNs < limit.durationNs());
    steps.addAndGet(done);
    return watch.elapsedNs();
  }

  /** Adds the time of something that is no step, such as closing the store. */
  public Phase then(Consumer<Stopwatch> action) {
    Stopwatch watch = newWatch();
    action.accept(watch);
    elapsedNs += watch.elapsedNs();
    return this;
  }

  /** Adds the processor time and the bytes of something, but not its time. */
  public Phase thenOffTheClock(Runnable action) {
    action.run();
    return this;
  }

  private Stopwatch newWatch() {
    Stopwatch watch = new Stopwatch(timesCalls);
    watches.add(watch);
    return watch;
  }

  /** Records the row, and returns the nanoseconds of a step. */
  public double end() {
    record(Usage.now().since(before));
    return elapsedNs / steps.get();
  }

  /** Like {@link #end}, and gives the bytes written for a step a row of their own. */
  public void endWithBytesWritten(String writtenRow) {
    Usage used = Usage.now().since(before);
    record(used);
    if (used.bytesWritten() > 0) {
      out.record(writtenRow, "bytes", used.bytesWritten() / (double) steps.get());
    }
  }

  private void record(Usage used) {
    out.end(row);
    double count = steps.doubleValue();
    long harnessNs = watches.stream().mapToLong(Stopwatch::harnessProcessorNs).sum();
    out.record(row, "ns", elapsedNs / count);
    out.record(row, "processor", "ns", Math.max(0, used.processorNs() - harnessNs) / count);
    out.record(row, "collector", "ns", used.collectorMs() * 1e6 / count);
    recordCalls();
    recordIo(used, Usage.READ_CALLS, "reads", "calls");
    recordIo(used, Usage.BYTES_READ, "read", "bytes");
    recordIo(used, Usage.BYTES_READ_FROM_DISK, "from disk", "bytes");
    recordIo(used, Usage.BYTES_WRITTEN, "written", "bytes");
    out.record(row, "harness", "ns", harnessNs / count);
  }

  private void recordCalls() {
    Histogram callNs = new Histogram(2);
    watches.forEach(watch -> callNs.add(watch.callNs()));
    if (callNs.getTotalCount() > 0) {
      out.record(row, "p99", "µs", callNs.getValueAtPercentile(99) / 1e3);
      out.record(row, Rows.P999, "µs", callNs.getValueAtPercentile(99.9) / 1e3);
      out.record(row, Rows.SLOWEST_CALL, "ms", callNs.getMaxValue() / 1e6);
    }
  }

  private void recordIo(Usage used, String counter, String detail, String unit) {
    Long total = used.io().get(counter);
    if (total != null) {
      out.record(row, detail, unit, total / steps.doubleValue());
    }
  }
}
