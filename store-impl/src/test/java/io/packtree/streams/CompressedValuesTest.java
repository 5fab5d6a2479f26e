package io.packtree.streams;

import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.internal.engine.database.Database;
import io.packtree.internal.engine.database.Fixtures;
import io.packtree.internal.engine.database.Records;
import io.packtree.internal.kafka.store.AbstractStore;
import io.packtree.query.AggregateQuery;
import io.packtree.query.Field;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.QueryConfig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Every kind of store, in every format, with values that get compressed. */
class CompressedValuesTest {
  private static final int ENTRIES = 700;

  @TempDir Path directory;

  static Stream<Arguments> shapes() {
    return Stream.of(Shape.values())
        .flatMap(shape -> shape.formats.stream().map(format -> Arguments.of(shape, format)));
  }

  @ParameterizedTest
  @MethodSource("shapes")
  void aStoreHoldsWhatItDoesWithoutCompressionInLessSpace(Shape shape, DslStoreFormat format) {
    Outcome raw = fill(shape, format, false);
    Outcome compressed = fill(shape, format, true);

    assertThat(compressed.contents()).hasSize(ENTRIES).isEqualTo(raw.contents());
    assertThat(raw.share()).isEqualTo(1);
    assertThat(compressed.share()).isLessThan(0.7);
  }

  private record Outcome(List<String> contents, double share) {}

  private Outcome fill(Shape shape, DslStoreFormat format, boolean compresses) {
    StateStore store = shape.create(new PackTreeDslStoreSuppliers(), format);
    new FakeContext(
            directory.resolve("0_" + (compresses ? 1 : 0)),
            Map.of("packtree.compress.values", compresses))
        .open(store);
    Database database = ((AbstractStore) store).opened().database();
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < ENTRIES; i++) {
      byte[] value = Records.of(0, 600, random);
      value[0] = 0; // No headers, to a store that expects some.
      shape.put(store, Bytes.wrap(longBytes(i)), 5 + i % 4 * 30_000L, value);
      if (i % 100 == 99) {
        Fixtures.tidy(database, true);
      }
    }
    double share = database.statistics().compressed().share();
    return new Outcome(shape.contentsAndClose(store), share);
  }

  @Test
  void anAggregateReadsNumbersBehindHeadersThatGotCompressed() {
    StateStore store =
        Shape.KEY_VALUE.create(new PackTreeDslStoreSuppliers(), DslStoreFormat.HEADERS);
    new FakeContext(directory, Map.of()).open(store);
    Database database = ((AbstractStore) store).opened().database();
    int entries = 5000;
    for (long i = 0; i < entries; i++) {
      // The length of the headers as a zigzag varint, the headers, a timestamp and the number.
      ByteBuffer value =
          ByteBuffer.allocate(1 + 60 + 16).put((byte) 120).position(61).putLong(1).putLong(i);
      Shape.asKeyValue(store).put(Bytes.wrap(longBytes(i)), value.array());
    }
    Fixtures.tidy(database, true);
    Fixtures.tidy(database, true);

    assertThat(database.statistics().dictionaries()).isEqualTo(1);
    var sum =
        store.query(
            AggregateQuery.sum(Field.LONG_VALUE),
            PositionBound.unbounded(),
            new QueryConfig(false));
    assertThat(sum.getResult()).isEqualTo(BigInteger.valueOf(entries * (entries - 1L) / 2));
    store.close();
  }
}
