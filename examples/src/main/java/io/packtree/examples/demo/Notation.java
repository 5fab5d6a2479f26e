package io.packtree.examples.demo;

import java.math.BigDecimal;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The two ways in which spreadsheets write a number: 1,234.5 and 1.234,5. */
enum Notation {
  DECIMAL_POINT('.', ','),
  DECIMAL_COMMA(',', '.');

  private static final Pattern PLAIN = Pattern.compile("-?\\d{1,19}");
  private static final Pattern NOT_A_DIGIT = Pattern.compile("\\D");
  // How a cell is kept as text, so that a spreadsheet does not round it.
  private static final Pattern AS_TEXT = Pattern.compile("^'(.*)$|^=\"(.*)\"$");
  private static final Pattern NEGATIVE = Pattern.compile("^[-−](.*)$|^\\((.*)\\)$|^(.*)-$");

  private final Pattern unsigned;

  Notation(char decimalMark, char groupMark) {
    String grouped = "[1-9]\\d{0,2}(?<mark>[\\h'’" + groupMark + "])\\d{3}(?:\\k<mark>\\d{3}){0,9}";
    unsigned =
        Pattern.compile(
            ("(?=[" + decimalMark + "]?\\d)(?<whole>" + grouped + "|\\d{0,30})")
                + ("(?:[" + decimalMark + "](?<fraction>\\d{0,30}))?")
                + "(?<exponent>[eE][-+]?\\d{1,2})?");
  }

  /** Returns exactly the number in {@code cell}, or says why there is none. */
  BigDecimal parse(String cell) throws BadInputException {
    if (PLAIN.matcher(cell).matches()) {
      return new BigDecimal(cell);
    }
    String text = AS_TEXT.matcher(cell).replaceFirst("$1$2");
    Matcher negative = NEGATIVE.matcher(text);
    if (negative.matches()) {
      return parseUnsigned(negative.replaceFirst("$1$2$3")).negate();
    }
    return parseUnsigned(text.startsWith("+") ? text.substring(1) : text);
  }

  private BigDecimal parseUnsigned(String text) throws BadInputException {
    Matcher parts = unsigned.matcher(text);
    if (!parts.matches()) {
      throw new BadInputException(
          "it is not a number. Write digits only, with the same decimal mark in the whole file.");
    }
    String fraction = parts.group("fraction");
    String exponent = parts.group("exponent");
    BigDecimal number =
        new BigDecimal(
            NOT_A_DIGIT.matcher(parts.group("whole")).replaceAll("")
                + (fraction == null ? "" : "." + fraction)
                + (exponent == null ? "" : exponent));
    if (number.scale() < 0) {
      throw new BadInputException(
          "its last digits are missing, as a spreadsheet rounds long numbers. Format the column as a number with all its digits, and save the original again.");
    }
    return number;
  }
}
