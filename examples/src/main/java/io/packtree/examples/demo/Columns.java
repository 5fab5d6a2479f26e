package io.packtree.examples.demo;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Says which cells of a row hold the id, the timestamp and the amount, and reads them. */
final class Columns {
  /** In their usual order, with the words by which a header names them. */
  private enum Field {
    ID("id", "key", "customer", "user", "account"),
    TIMESTAMP("timestamp", "time", "ts", "ms", "millis", "epoch", "date"),
    AMOUNT("amount", "value", "price", "total");

    @SuppressWarnings("ImmutableEnumChecker") // Set.of is immutable.
    private final Set<String> words;

    Field(String... words) {
      this.words = Set.of(words);
    }

    boolean isNamedBy(String heading) {
      return Arrays.stream(heading.split("[^\\p{L}]+|(?<=\\p{Ll})(?=\\p{Lu})"))
          .anyMatch(word -> words.contains(word.toLowerCase(Locale.ROOT)));
    }
  }

  static final int FIELD_COUNT = Field.values().length;

  private static final Map<Field, Integer> USUAL_PLACES =
      Map.of(Field.ID, 0, Field.TIMESTAMP, 1, Field.AMOUNT, 2);
  private static final Pattern CURRENCY =
      Pattern.compile("(?<=^[-−(]?)(\\p{Sc})\\h*|\\h*(\\p{Sc})(?=\\)?$)");

  private final Map<Field, Integer> places;
  private final int width;
  private @Nullable String currency;

  private Columns(Map<Field, Integer> places, int width) {
    this.places = places;
    this.width = width;
  }

  /** Returns the columns of a file that has no header. */
  static Columns inOrder() {
    return new Columns(USUAL_PLACES, FIELD_COUNT);
  }

  /** Goes by the names where they settle it, and else by the order, if no name is against it. */
  static Columns of(List<String> header) throws BadInputException {
    Map<Field, Integer> named = new EnumMap<>(Field.class);
    boolean inOrder = header.size() == FIELD_COUNT;
    for (Field field : Field.values()) {
      List<Integer> matches =
          IntStream.range(0, header.size())
              .filter(column -> field.isNamedBy(header.get(column)))
              .boxed()
              .toList();
      if (matches.size() == 1) {
        named.put(field, matches.get(0));
      }
      inOrder &= matches.isEmpty() || matches.contains(USUAL_PLACES.get(field));
    }
    if (Set.copyOf(named.values()).size() == FIELD_COUNT) {
      return new Columns(named, header.size());
    }
    if (inOrder) {
      return inOrder();
    }
    throw new BadInputException(
        "the header %s does not say which column is which. Keep three columns, and name them id, timestamp and amount."
            .formatted(header));
  }

  Event read(List<String> row, Notation notation) throws BadInputException {
    if (row.size() > width || row.size() < FIELD_COUNT) {
      throw new BadInputException(
          "expected %s cells but found %s: %s. Give each row an id, a timestamp and an amount, and quote a cell that holds the separator."
              .formatted(width, row.size(), shorten(row.toString())));
    }
    return new Event(
        number(Field.ID, row, notation).longValueExact(),
        number(Field.TIMESTAMP, row, notation).longValueExact(),
        number(Field.AMOUNT, row, notation));
  }

  private BigDecimal number(Field field, List<String> row, Notation notation)
      throws BadInputException {
    String cell = placeOf(field) < row.size() ? row.get(placeOf(field)) : "";
    try {
      if (cell.isEmpty()) {
        throw new BadInputException("it is empty. Fill it in, or remove the row.");
      }
      BigDecimal number = notation.parse(field == Field.AMOUNT ? withoutCurrency(cell) : cell);
      if (field != Field.AMOUNT && number.compareTo(BigDecimal.valueOf(number.longValue())) != 0) {
        throw new BadInputException("it must be a whole number that fits in 64 bits.");
      }
      if (field == Field.TIMESTAMP && number.signum() < 0) {
        throw new BadInputException("it must not be negative.");
      }
      return number;
    } catch (BadInputException e) {
      String name = field.name().toLowerCase(Locale.ROOT);
      String unit = field == Field.TIMESTAMP ? " as milliseconds since 1970" : "";
      throw e.at("cannot read the " + name + " \"" + shorten(cell) + "\"" + unit);
    }
  }

  private String withoutCurrency(String amount) throws BadInputException {
    Matcher sign = CURRENCY.matcher(amount);
    if (!sign.find()) {
      return amount;
    }
    String found = sign.group(1) != null ? sign.group(1) : sign.group(2);
    if (currency != null && !currency.equals(found)) {
      throw new BadInputException(
          "earlier amounts are in " + currency + ". Convert them all to one currency.");
    }
    currency = found;
    return sign.replaceFirst("");
  }

  private int placeOf(Field field) {
    return Objects.requireNonNull(places.get(field));
  }

  private static String shorten(String text) {
    return text.length() <= 80 ? text : text.substring(0, 80) + "...";
  }
}
