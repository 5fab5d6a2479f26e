package io.packtree.benchmarks.data;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Sets of records: real ones from a file of "key TAB value" lines, or else generated ones. */
public enum RecordSet {
  FLIGHTS,
  ORDERS,
  ARTWORKS,
  /** Keys without values. */
  URLS;

  /** Fewer would put copies of a record side by side, and flatter every compressor. */
  static final int FEWEST_RECORDS = 1000;

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Says so if the records are generated. */
  public String labelIn(Path directory) {
    return fileIn(directory).isPresent() ? label() : "generated " + label();
  }

  public Optional<Path> fileIn(Path directory) {
    return Stream.of(".tsv.gz", ".tsv")
        .map(ending -> directory.resolve(label() + ending))
        .filter(Files::exists)
        .findFirst();
  }

  public Records load(Path directory) {
    return fileIn(directory).map(this::read).orElseGet(this::generate);
  }

  private Records generate() {
    Consumer<Records.Builder> generator =
        switch (this) {
          case FLIGHTS -> GeneratedFlights::addTo;
          case ORDERS -> GeneratedOrders::addTo;
          case ARTWORKS -> GeneratedArtworks::addTo;
          case URLS -> GeneratedUrls::addTo;
        };
    Records.Builder builder = new Records.Builder();
    generator.accept(builder);
    return builder.build();
  }

  private Records read(Path file) {
    Records.Builder builder = new Records.Builder();
    TextFile.read(file, line -> add(line, builder));
    Records records = builder.build();
    if (records.size() < FEWEST_RECORDS) {
      throw new BadInputException(
          "%s has %d records. Give at least %d, or remove the file to use generated ones"
              .formatted(file, records.size(), FEWEST_RECORDS));
    }
    return records;
  }

  /** Refuses what a spreadsheet adds, which would change how the records compress. */
  private void add(String line, Records.Builder builder) {
    String[] fields = line.split("\t", -1);
    String value = fields.length > 1 ? fields[1] : "";
    if (fields[0].isEmpty() || (fields.length == 1 && this != URLS)) {
      throw refusal("\"%.40s\"".formatted(line), "Each line must have a key, a tab and a value");
    } else if (fields.length > 2) {
      throw refusal("a second tab", "Keep only the columns of the key and the value");
    } else if (line.startsWith("{") || line.startsWith("\"{")) {
      throw refusal("JSON in the first column", "Put the key first");
    } else if (value.startsWith("\"{") || value.startsWith("\"[")) {
      throw refusal("quotes around the JSON", "Save the file without quoting its fields");
    } else if (fields[0].strip().equalsIgnoreCase("key")) {
      throw refusal("a header", "Remove that line");
    }
    builder.add(fields[0], value);
  }

  private static BadInputException refusal(String found, String remedy) {
    return new BadInputException("found " + found + ". " + remedy);
  }
}
