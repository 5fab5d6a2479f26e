package io.packtree.examples.demo;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * Reads events from a CSV file as programs and spreadsheets write it.
 *
 * <p>A cell such as 1,234 does not say whether its comma marks decimals or thousands. So the file
 * is read in both notations until a row rules one out, and is refused if both remain and disagree.
 */
final class EventFile {
  // The comma is last, and so loses a tie: it also occurs inside numbers.
  private static final List<Character> SEPARATORS = List.of('\t', ';', '|', ',');
  private static final int SAMPLE_CHARS = 8192;
  private static final Pattern QUOTED = Pattern.compile("\"[^\"]*\"");
  private static final Pattern STARTS_AS_NUMBER = Pattern.compile("[-+−('=\".]*\\d");
  private static final Pattern PADDING = Pattern.compile("^[\\h\\v]+|[\\h\\v]+$");

  private final Map<Notation, List<Event>> readings = new EnumMap<>(Notation.class);
  private @Nullable Columns columns;
  private @Nullable BadInputException firstAmbiguity;
  private long line = 1;

  private EventFile() {
    for (Notation notation : Notation.values()) {
      readings.put(notation, new ArrayList<>());
    }
  }

  static List<Event> read(Path file) throws BadInputException {
    if (!Files.exists(file) || Files.isDirectory(file)) {
      throw new BadInputException(
          "there is no file at " + file.toAbsolutePath() + ". Give the path of a CSV file.");
    }
    try (InputStream in = Files.newInputStream(file)) {
      return new EventFile().readAll(TextFile.decode(in));
    } catch (BadInputException e) {
      throw e.at(file.toString());
    } catch (IOException e) {
      throw new BadInputException(
          file + " cannot be read (" + e + "). Check that it is whole and that you may read it.");
    }
  }

  private List<Event> readAll(BufferedReader text) throws IOException, BadInputException {
    CSVFormat format =
        CSVFormat.RFC4180
            .builder()
            .setDelimiter(separator(text))
            .setIgnoreSurroundingSpaces(true)
            .get();
    try (CSVParser parser = format.parse(text)) {
      for (CSVRecord row : parser) {
        accept(cells(row));
        line = parser.getCurrentLineNumber() + 1;
      }
    } catch (BadInputException e) {
      throw e.at("line " + line);
    } catch (UncheckedIOException e) {
      if (e.getCause() instanceof CSVException) {
        throw new BadInputException(
            "line " + line + ": a quote is not closed, or text follows it. Correct the quotes.");
      }
      throw e.getCause();
    }
    if (readings.size() > 1 && firstAmbiguity != null) {
      throw firstAmbiguity;
    }
    List<Event> events = readings.values().iterator().next();
    if (events.isEmpty()) {
      throw new BadInputException(
          "there are no events. Give rows of id, timestamp and amount, such as 7,1700000000000,250.");
    }
    return events;
  }

  private void accept(List<String> row) throws BadInputException {
    if (row.isEmpty()) {
      return;
    }
    if (columns == null) {
      if (row.stream().noneMatch(cell -> STARTS_AS_NUMBER.matcher(cell).lookingAt())) {
        // Words before the first event: the header or, if too short for that, a title above it.
        columns = row.size() < Columns.FIELD_COUNT ? null : Columns.of(row);
        return;
      }
      columns = Columns.inOrder();
    }
    addEvent(columns, row);
  }

  private void addEvent(Columns layout, List<String> row) throws BadInputException {
    Event other = null;
    BadInputException firstFailure = null;
    for (Iterator<Map.Entry<Notation, List<Event>>> it = readings.entrySet().iterator();
        it.hasNext(); ) {
      Map.Entry<Notation, List<Event>> reading = it.next();
      try {
        Event event = layout.read(row, reading.getKey());
        if (other != null && !event.equals(other) && firstAmbiguity == null) {
          firstAmbiguity =
              new BadInputException(
                  "line %s: in %s a point or comma may mark either thousands or decimals. Save the file without thousands separators, and with more or fewer than three decimals."
                      .formatted(line, row));
        }
        other = event.equals(other) ? other : event;
        reading.getValue().add(other);
      } catch (BadInputException e) {
        firstFailure = firstFailure == null ? e : firstFailure;
        it.remove();
      }
    }
    if (other == null && firstFailure != null) {
      throw firstFailure;
    }
  }

  /** Returns the cells without padding, and without the empty ones at the end of the row. */
  private static List<String> cells(CSVRecord row) {
    List<String> cells = new ArrayList<>();
    row.forEach(cell -> cells.add(PADDING.matcher(cell).replaceAll("")));
    while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
      cells.remove(cells.size() - 1);
    }
    return cells;
  }

  /** Returns the separator that cuts most of the first lines into three cells or more. */
  private static char separator(BufferedReader text) throws IOException {
    char[] sample = new char[SAMPLE_CHARS];
    text.mark(SAMPLE_CHARS + 1);
    String start = new String(sample, 0, IOUtils.read(text, sample));
    text.reset();
    List<String> lines = QUOTED.matcher(start).replaceAll("").lines().toList();
    char best = ',';
    long most = 0;
    for (char candidate : SEPARATORS) {
      long cut =
          lines.stream().filter(l -> l.indexOf(candidate) != l.lastIndexOf(candidate)).count();
      if (cut > most) {
        best = candidate;
        most = cut;
      }
    }
    return best;
  }
}
