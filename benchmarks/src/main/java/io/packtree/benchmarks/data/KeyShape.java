package io.packtree.benchmarks.data;

import io.packtree.testdata.ClusterData;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Families of keys. The real ones come from files, and have the size that they have. */
public enum KeyShape {
  LONGS("clustered Long keys", null),
  INTEGERS("clustered Integer keys", null),
  SNOWFLAKES("snowflake ids", null),
  RANDOM_LONGS("random Long keys", null),
  UUIDS("UUID keys", null),
  TEXT("text keys", null),
  IPV4("IPv4 range starts", "ipfire-ipv4-ranges.csv.gz"),
  INVOICES("invoice numbers", "online-retail-invoice-ids.txt");

  /** An empty row or a comment, but no error of a spreadsheet, such as #N/A or #DIV/0!. */
  private static final Pattern NO_ENTRY = Pattern.compile("[,;\\s]*|\\s*#(?!N/A|[A-Z/0]+[!?]).*");

  private final String label;
  private final @Nullable String file;

  KeyShape(String label, @Nullable String file) {
    this.label = label;
    this.file = file;
  }

  public String label() {
    return label;
  }

  public Optional<Path> fileIn(Path directory) {
    return Optional.ofNullable(file).map(directory::resolve);
  }

  public Dataset dataset(int size, ValueShape values, Path dataDirectory) {
    long largest = this == IPV4 ? 0xFFFFFFFFL : Long.MAX_VALUE;
    long[] real = fileIn(dataDirectory).map(path -> firstColumn(path, largest)).orElse(new long[0]);
    int[] clustered = this == LONGS || this == INTEGERS ? ClusterData.keys(size, 1) : new int[0];
    IntFunction<byte[]> keys =
        switch (this) {
          case LONGS -> i -> longBytes(clustered[i]);
          case INTEGERS -> i -> intBytes(clustered[i]);
          case SNOWFLAKES -> i -> longBytes(snowflake(i));
          case RANDOM_LONGS -> i -> longBytes(spread(i, size));
          case UUIDS ->
              i ->
                  ByteBuffer.allocate(16)
                      .putLong(spread(i, size))
                      .putLong(Shuffle.hash(~i))
                      .array();
          case TEXT -> KeyShape::text;
          case IPV4 -> i -> intBytes((int) real[i]);
          case INVOICES -> i -> longBytes(real[i]);
        };
    return new Dataset(file == null ? size : Math.min(size, real.length), keys, values);
  }

  /** A millisecond, a worker and a sequence number, at about 200 ids a second. */
  private static long snowflake(int i) {
    long hash = Shuffle.hash(i);
    return (400_000_000_000L + 5L * i + Math.floorMod(hash, 5)) << 22 | (hash >>> 59) << 12;
  }

  /** A random number in the i-th of equal parts of the unsigned range. */
  private static long spread(int i, int size) {
    long part = Long.divideUnsigned(-1L, size);
    return part * i + Long.remainderUnsigned(Shuffle.hash(i), part);
  }

  /** Such as "customer-10004711-k3f9": a number in order, and a tail of varying length. */
  private static byte[] text(int i) {
    long hash = Shuffle.hash(i);
    String tail = Long.toString(hash >>> (28 + Math.floorMod(hash, 24)), Character.MAX_RADIX);
    return ("customer-" + (100_000_000 + 7 * i) + "-" + tail).getBytes(StandardCharsets.US_ASCII);
  }

  public static byte[] longBytes(long number) {
    return ByteBuffer.allocate(Long.BYTES).putLong(number).array();
  }

  private static byte[] intBytes(int number) {
    return ByteBuffer.allocate(Integer.BYTES).putInt(number).array();
  }

  static long[] firstColumn(Path file, long largest) {
    LongStream.Builder keys = LongStream.builder();
    long[] previous = {-1};
    TextFile.read(
        file,
        line -> {
          if (!NO_ENTRY.matcher(line).matches()) {
            String field = line.split("[,;\t]", 2)[0].strip().replaceAll("^\"(.*)\"$", "$1");
            long key = field.matches("[0-9]{1,18}") ? Long.parseLong(field) : -1;
            if (key <= previous[0] || key > largest) {
              throw new BadInputException(
                  "found \"%.40s\". The first column must hold ascending whole numbers from 0 to %d"
                      .formatted(field, largest));
            }
            keys.add(key);
            previous[0] = key;
          }
        });
    if (previous[0] < 0) {
      throw new BadInputException(file + " has no keys. Put one on each line, or remove the file");
    }
    return keys.build().toArray();
  }
}
