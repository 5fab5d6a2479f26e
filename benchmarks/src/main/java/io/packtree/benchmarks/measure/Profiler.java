package io.packtree.benchmarks.measure;

import io.packtree.benchmarks.result.Recorder;
import io.packtree.benchmarks.result.Rows;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.OptionalDouble;
import one.profiler.AsyncProfiler;

/** Samples all threads during each phase, and appends a {@link Profile} of it to a file. */
public final class Profiler implements Recorder {
  private final AsyncProfiler sampler = AsyncProfiler.getInstance();
  private final Recorder figures;
  private final Path file;

  public Profiler(Recorder figures, Path file) {
    this.figures = figures;
    this.file = file;
  }

  @Override
  public void record(String row, String detail, String unit, double value) {
    figures.record(row, detail, unit, value);
  }

  @Override
  public OptionalDouble recorded(String row) {
    return figures.recorded(row);
  }

  @Override
  public void begin() {
    try {
      sampler.execute("start,event=itimer,interval=1ms,threads");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void end(String row) {
    sampler.stop();
    try {
      String report = new Profile(sampler.execute("collapsed,threads,simple")).toText(row);
      Files.writeString(file, report, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
      if (row.equals(Rows.PROCESSING)) {
        StreamThreadShares.percentages(sampler.execute("collapsed,threads"))
            .forEach((place, share) -> record("stream thread " + place, "%", share));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
