package io.packtree.benchmarks.result;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;

/** The CSV file in which a run's JVMs collect their measurements. */
public record ResultFile(Path path) {
  public void append(Measurement m) {
    String line = CSVFormat.DEFAULT.format(m.table(), m.row(), m.unit(), m.peer(), m.value());
    try {
      Files.writeString(path, line + "\n", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public Recorder recorder(String table, String peer) {
    return (row, unit, value) -> append(new Measurement(table, row, unit, peer, value));
  }

  public List<Measurement> read() throws IOException {
    try (CSVParser lines = CSVFormat.DEFAULT.parse(Files.newBufferedReader(path))) {
      return lines.stream()
          .map(
              line ->
                  new Measurement(
                      line.get(0),
                      line.get(1),
                      line.get(2),
                      line.get(3),
                      Double.parseDouble(line.get(4))))
          .toList();
    }
  }
}
