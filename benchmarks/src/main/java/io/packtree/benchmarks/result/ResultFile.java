package io.packtree.benchmarks.result;

import io.packtree.benchmarks.data.BadInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** The CSV file in which a run's JVMs collect their measurements. */
public record ResultFile(Path path) {
  public Recorder recorder(String table, String peer) {
    return new Recorder() {
      @Override
      public void record(String row, String detail, String unit, double value) {
        write(
            List.of(new Measurement(table, row, detail, unit, peer, value)),
            StandardOpenOption.APPEND);
      }

      @Override
      public OptionalDouble recorded(String row) {
        return new Table(table, read().stream().filter(m -> m.table().equals(table)).toList())
            .value(row, peer);
      }
    };
  }

  /** Removes one job's figures. */
  public void forget(String table, String peer) {
    write(
        read().stream().filter(m -> !(m.table().equals(table) && m.peer().equals(peer))).toList(),
        StandardOpenOption.TRUNCATE_EXISTING);
  }

  public List<Measurement> read() {
    if (!Files.exists(path)) {
      return List.of();
    }
    try (CSVParser lines = CSVFormat.DEFAULT.parse(Files.newBufferedReader(path))) {
      return lines.stream().map(ResultFile::parse).toList();
    } catch (IOException
        | UncheckedIOException
        | NumberFormatException
        | IndexOutOfBoundsException e) {
      throw new BadInputException(
          path + " is not as the benchmarks wrote it (" + e + "). Run them again without --keep",
          e);
    }
  }

  private void write(List<Measurement> measurements, StandardOpenOption mode) {
    String lines = measurements.stream().map(ResultFile::format).collect(Collectors.joining());
    try {
      Files.writeString(path, lines, StandardOpenOption.CREATE, mode);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String format(Measurement m) {
    return CSVFormat.DEFAULT.format(m.table(), m.row(), m.unit(), m.peer(), m.value(), m.detail())
        + "\n";
  }

  private static Measurement parse(CSVRecord line) {
    return new Measurement(
        line.get(0),
        line.get(1),
        line.isSet(5) ? line.get(5) : "",
        line.get(2),
        line.get(3),
        Double.parseDouble(line.get(4)));
  }
}
