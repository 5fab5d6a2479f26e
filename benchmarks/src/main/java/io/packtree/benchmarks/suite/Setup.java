package io.packtree.benchmarks.suite;

import io.packtree.benchmarks.measure.Limit;
import io.packtree.benchmarks.measure.Phase;
import io.packtree.benchmarks.measure.Usage;
import io.packtree.benchmarks.measure.Work;
import io.packtree.benchmarks.result.Recorder;
import io.packtree.benchmarks.result.Rows;
import io.packtree.benchmarks.store.Effort;
import io.packtree.benchmarks.store.Peer;
import io.packtree.benchmarks.store.Steps;
import io.packtree.benchmarks.store.Task;
import java.util.List;
import java.util.Map;

/** Who is measured, how thoroughly, and where the figures go; and the phases that suites share. */
public record Setup(Peer peer, Effort effort, Recorder out) {
  static final int FIRST_STEPS = 20_000;

  /** With less, RocksDB would flush after every few writes. */
  private static final long LEAST_MEMORY_BYTES = 512 << 10;

  int scaled(int size) {
    return size / effort.sizeDivisor();
  }

  /** Memory shrinks with the data, so that a quick run takes the same paths as a full one. */
  long scaledMemory(long bytes) {
    return Math.max(LEAST_MEMORY_BYTES, bytes / effort.sizeDivisor());
  }

  Map<String, Object> properties() {
    return peer.properties(scaledMemory(Peer.MEMORY_BYTES));
  }

  Limit rowLimit() {
    return Limit.ofTime(effort.rowNs());
  }

  /** Ends as in an application, which goes on while the store still works in the background. */
  void restore(Work restore, int size) {
    Phase.begin(out, Rows.RESTORE).run(restore, Limit.ofSteps(size)).end();
  }

  void firstSteps(Work work) {
    Phase.begin(out, Rows.JUST_AFTER).run(work, Limit.ofSteps(scaled(FIRST_STEPS))).end();
  }

  /** Lets the stores finish what the restore left, so that later rows are not charged for it. */
  void finishRestore(List<? extends Task<?>> tasks) {
    Usage before = Usage.now();
    finishWriting(tasks);
    Usage used = Usage.now().since(before);
    out.record("left over from the restore: processor", "ms", used.processorNs() / 1e6);
    out.record("left over from the restore: written", "MB", used.bytesWritten() / 1e6);
    out.record("size after the restore", "MB", bytesOnDisk(tasks) / 1e6);
  }

  /** Updates for long enough to span a checkpoint, and counts the background work they cause. */
  void update(String row, Work work) {
    Phase.begin(out, row)
        .run(work, Limit.ofTime(effort.updateNs()))
        .thenOffTheClock(this::awaitBackgroundWork)
        .endWithBytesWritten(Rows.WRITTEN);
  }

  /** Runs so many steps on an empty store, and counts all the work of getting them on disk. */
  void fill(Task<?> task, Steps steps, int count) {
    Phase.begin(out, "step")
        .run(task.work(steps), Limit.ofSteps(count))
        .thenOffTheClock(() -> finishWriting(List.of(task)))
        .endWithBytesWritten(Rows.WRITTEN);
  }

  /** Records the heap and the size of stores that are still in use. */
  void recordFootprint(List<? extends Task<?>> tasks, long liveBytes) {
    out.record("heap after the updates", "MiB", Usage.liveHeapBytes() / 0x1p20);
    double peakBytes = tasks.stream().mapToLong(Task::peakBytesOnDisk).sum();
    out.record("peak size under updates, over live data", "times", peakBytes / liveBytes);
    tasks.forEach(Task::persist);
    recordSize(tasks, liveBytes);
  }

  void recordSize(List<? extends Task<?>> tasks, long liveBytes) {
    double bytes = bytesOnDisk(tasks);
    out.record("size", "MB", bytes / 1e6);
    out.record(Rows.SIZE, "times", bytes / liveBytes);
  }

  void awaitBackgroundWork() {
    Usage.awaitQuiet(effort.backgroundNs());
  }

  void finishWriting(List<? extends Task<?>> tasks) {
    tasks.forEach(Task::commit);
    awaitBackgroundWork();
    tasks.forEach(Task::persist);
  }

  private static long bytesOnDisk(List<? extends Task<?>> tasks) {
    return tasks.stream().mapToLong(Task::bytesOnDisk).sum();
  }
}
