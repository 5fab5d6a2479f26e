package consumer;

import io.packtree.codecs.Kernel;
import io.packtree.streams.PackTreeStores;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.Random;
import java.util.TreeMap;
import org.apache.kafka.common.serialization.LongSerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Materialized;

/** Sums values by key in the given state directory, checks the sums, and says what ran. */
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    Properties properties = new Properties();
    properties.put("application.id", "consumer");
    properties.put("state.dir", args[0]);
    properties.put("dsl.store.suppliers.class", "io.packtree.streams.PackTreeDslStoreSuppliers");

    StreamsBuilder builder = new StreamsBuilder();
    builder.stream("amounts", Consumed.with(Serdes.Long(), Serdes.Long()))
        .groupByKey()
        .reduce(Long::sum, Materialized.as("sums"));

    try (var driver = new TopologyTestDriver(builder.build(), properties)) {
      if (!Files.exists(Path.of(args[0], "consumer/0_0/packtree/sums/data.packtree"))) {
        throw new AssertionError("The store is not PackTree's");
      }
      checkSums(driver);
    }
    System.out.printf(
        "Java %d, %s, %s and %s%n",
        Runtime.version().feature(),
        Kernel.active(),
        moduleOf(PackTreeStores.class),
        moduleOf(Kernel.class));
  }

  private static void checkSums(TopologyTestDriver driver) {
    var amounts = driver.createInputTopic("amounts", new LongSerializer(), new LongSerializer());
    Map<Long, Long> expected = new TreeMap<>();
    Random random = new Random(1);
    for (long amount = 0; amount < 1000; amount++) {
      long key = 37L * random.nextInt(600);
      amounts.pipeInput(key, amount);
      expected.merge(key, amount, Long::sum);
    }

    Map<Long, Long> found = new TreeMap<>();
    try (var sums = driver.<Long, Long>getKeyValueStore("sums").all()) {
      sums.forEachRemaining(sum -> found.put(sum.key, sum.value));
    }
    if (!found.equals(expected)) {
      throw new AssertionError("Expected " + expected + " but found " + found);
    }
  }

  private static String moduleOf(Class<?> type) {
    return Objects.requireNonNullElse(type.getModule().getName(), "unnamed");
  }
}
