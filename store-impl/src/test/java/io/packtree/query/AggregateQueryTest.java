package io.packtree.query;

import static io.packtree.internal.engine.database.Fixtures.EMPTY;
import static io.packtree.internal.engine.database.Fixtures.intBytes;
import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static io.packtree.query.AggregateQuery.average;
import static io.packtree.query.AggregateQuery.bottom;
import static io.packtree.query.AggregateQuery.count;
import static io.packtree.query.AggregateQuery.max;
import static io.packtree.query.AggregateQuery.min;
import static io.packtree.query.AggregateQuery.sum;
import static io.packtree.query.AggregateQuery.top;
import static io.packtree.query.Field.DOUBLE_VALUE;
import static io.packtree.query.Field.INTEGER_KEY;
import static io.packtree.query.Field.INTEGER_VALUE;
import static io.packtree.query.Field.LONG_KEY;
import static io.packtree.query.Field.LONG_VALUE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import io.packtree.internal.kafka.store.AbstractStore;
import io.packtree.streams.FakeContext;
import java.lang.management.ManagementFactory;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.query.FailureReason;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.QueryResult;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AggregateQueryTest {
  private static final Map<String, ?> TRANSACTIONAL =
      Map.of("processing.guarantee", "exactly_once_v2", "enable.transactional.statestores", true);

  @TempDir Path directory;
  private QueriedStore store;

  @BeforeEach
  void open() {
    store = new QueriedStore(directory, TRANSACTIONAL);
  }

  @AfterEach
  void close() {
    store.close();
  }

  private void putLongs(long from, long to) {
    LongStream.rangeClosed(from, to).forEach(key -> store.put(longBytes(key), longBytes(key)));
  }

  private void putDoubles(double... values) {
    for (int i = 0; i < values.length; i++) {
      store.put(intBytes(i), longBytes(Double.doubleToRawLongBits(values[i])));
    }
  }

  private static Bytes text(String text) {
    return Bytes.wrap(text.getBytes(UTF_8));
  }

  @Test
  void aKeyRangeIsSigned() {
    putLongs(-100, 100);

    assertThat(store.ask(count().where(LONG_KEY.between(-5L, 5L)))).isEqualTo(11);
    assertThat(store.ask(sum(LONG_VALUE).where(LONG_KEY.between(-5L, 3L)))).isEqualTo(-9);
    assertThat(store.ask(count().where(LONG_KEY.between(5L, -5L)))).isZero();
    assertThat(store.ask(bottom(2, LONG_KEY))).map(Ranked::number).containsExactly(-100L, -99L);
  }

  @Test
  void nothingHasASumButNoAverageOrExtreme() {
    assertThat(store.ask(count())).isZero();
    assertThat(store.ask(sum(LONG_KEY))).isZero();
    assertThat(store.ask(sum(DOUBLE_VALUE))).isZero();
    assertThat(store.ask(average(LONG_VALUE)).value()).isEmpty();
    assertThat(store.ask(max(INTEGER_KEY))).isEmpty();
    assertThat(store.ask(top(3, INTEGER_VALUE))).isEmpty();
  }

  @Test
  void hugeLongsDoNotWrap() {
    for (int key = 0; key < 1000; key++) {
      store.put(intBytes(key), longBytes(Long.MAX_VALUE));
    }

    assertThat(store.ask(sum(LONG_VALUE))).isEqualTo(new BigInteger("9223372036854775807000"));
    assertThat(store.ask(average(LONG_VALUE)).value()).hasValue(0x1p63);
    assertThat(store.ask(count().where(LONG_VALUE.greaterThan(Long.MAX_VALUE)))).isZero();
  }

  @Test
  void doublesAreAddedExactlyAndRoundedOnce() {
    putDoubles(Double.MAX_VALUE, Double.MAX_VALUE, 0.5, -Double.MAX_VALUE, -Double.MAX_VALUE);
    assertThat(store.ask(sum(DOUBLE_VALUE))).isEqualTo(0.5);

    putDoubles(1, 0x1p-53, Double.MIN_VALUE, 0, 0);
    assertThat(store.ask(sum(DOUBLE_VALUE))).isEqualTo(Math.nextUp(1.0));

    for (double value : new double[] {1.75, -1.75}) {
      double[] many = new double[10_000];
      Arrays.fill(many, value);
      putDoubles(many);
      assertThat(store.ask(sum(DOUBLE_VALUE))).isEqualTo(10_000 * value);
    }
  }

  @Test
  void oddDoublesCompareAsOperatorsDoAndRankAsCompareDoes() {
    putDoubles(0.0, Double.NaN, -0.0, Double.POSITIVE_INFINITY);

    assertThat(store.ask(count().where(DOUBLE_VALUE.equalTo(0.0)))).isEqualTo(2);
    assertThat(store.ask(count().where(DOUBLE_VALUE.lessThan(0.0)))).isZero();
    assertThat(store.ask(count().where(DOUBLE_VALUE.greaterThan(-0.0)))).isOne();
    assertThat(store.ask(count().where(DOUBLE_VALUE.notEqualTo(0.0)))).isEqualTo(2);
    assertThat(store.ask(sum(DOUBLE_VALUE))).isNaN();
    assertThat(store.ask(sum(DOUBLE_VALUE).where(DOUBLE_VALUE.atLeast(0.0)))).isInfinite();
    assertThat(store.ask(min(DOUBLE_VALUE))).hasValue(-0.0);
    assertThat(store.ask(top(4, DOUBLE_VALUE)))
        .map(Ranked::number)
        .containsExactly(Double.NaN, Double.POSITIVE_INFINITY, 0.0, -0.0);
  }

  @Test
  void keysOfAnyShapeAreCountedAndReturned() {
    for (int i = 0; i < 1000; i++) {
      store.put(text("user-" + i).get(), intBytes(i / 2));
    }
    store.put(EMPTY, intBytes(0));

    assertThat(store.ask(count())).isEqualTo(1001);
    assertThat(store.ask(count().where(Condition.keyBytesBetween(text("user-9"), null))))
        .isEqualTo(111);
    assertThat(store.ask(top(1, INTEGER_VALUE)))
        .map(entry -> entry.key(new StringDeserializer()))
        .containsExactly("user-998", "user-999");
  }

  @Test
  void theWrongWidthFailsTheQuery() {
    putLongs(1, 1000);

    assertFails(sum(INTEGER_KEY), "keys that are 4 bytes wide, but key 0x0000000000000001 is 8");
    assertFails(count().where(INTEGER_KEY.between(-9, -1)), "keys that are 4 bytes wide");
    assertFails(max(INTEGER_VALUE), "values that are 4 bytes wide, but the value of key 0x00");
  }

  @Test
  void oneStrayEntryFailsOnlyTheQueriesThatReadIt() {
    putLongs(1, 1000);
    store.put(longBytes(500), EMPTY);
    store.put(Arrays.copyOf(longBytes(700), 9), longBytes(0));

    assertFails(sum(LONG_VALUE), "the value of key 0x00000000000001f4 is 0 bytes wide");
    assertFails(sum(LONG_KEY), "key 0x00000000000002bc00 is 9 bytes wide");
    assertThat(store.ask(sum(LONG_VALUE).where(LONG_KEY.between(501L, 502L)))).isEqualTo(1003);
    assertThat(store.ask(count())).isEqualTo(1001);
  }

  private void assertFails(AggregateQuery<?> query, String message) {
    QueryResult<?> result = store.query(query);
    assertThat(result.getFailureReason()).isEqualTo(FailureReason.STORE_EXCEPTION);
    assertThat(result.getFailureMessage()).startsWith("Store store: ").contains(message);
  }

  @Test
  void aSenselessQueryIsRefusedWhenItIsBuilt() {
    assertThatIllegalArgumentException().isThrownBy(() -> top(0, LONG_VALUE));
    assertThatIllegalArgumentException().isThrownBy(() -> bottom(-1, LONG_VALUE));
    assertThatIllegalArgumentException().isThrownBy(() -> DOUBLE_VALUE.atMost(Double.NaN));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> sum(LONG_VALUE).where(DOUBLE_VALUE.atLeast(0.0)))
        .withMessageContaining("both LONG_VALUE and DOUBLE_VALUE");
  }

  @Test
  void readCommittedSeesTheLastCommitAndItsPosition() {
    QueryConfig committed = new QueryConfig(false, IsolationLevel.READ_COMMITTED);
    store.context.processing(7);
    putLongs(1, 3);
    assertThat(store.store.query(sum(LONG_KEY), PositionBound.unbounded(), committed).getResult())
        .isZero();
    store.store.commit(Map.of(new TopicPartition("changelog", 0), 2L));
    store.context.processing(8);
    putLongs(4, 4);

    var result = store.store.query(sum(LONG_VALUE), PositionBound.unbounded(), committed);

    assertThat(result.getResult()).isEqualTo(6);
    assertThat(result.getPosition().getPartitionPositions(FakeContext.INPUT)).containsEntry(0, 7L);
    assertThat(store.ask(sum(LONG_VALUE))).isEqualTo(10);
  }

  /** Runs {@code meanwhile} on another thread, and waits for it, in the middle of a query. */
  private static Condition pausingFor(Runnable meanwhile) {
    return LONG_KEY.matches(
        key -> {
          if (key == 100) {
            CompletableFuture.runAsync(meanwhile, task -> new Thread(task).start())
                .orTimeout(1, MINUTES)
                .join();
          }
          return true;
        });
  }

  @Test
  void theWriterGoesOnWhileAPredicateBlocks() {
    putLongs(1, 20_000);
    Runnable writer =
        () -> {
          LongStream.rangeClosed(1, 20_000).forEach(key -> store.put(longBytes(key), longBytes(1)));
          store.store.commit(Map.of());
        };

    assertThat(store.ask(sum(LONG_VALUE).where(pausingFor(writer)))).isEqualTo(200_010_000);
    assertThat(store.ask(sum(LONG_VALUE))).isEqualTo(20_000);
  }

  @Test
  void aStoreThatClosesMeanwhileGivesNoAnswer() {
    putLongs(1, 100);

    assertThatThrownBy(() -> store.ask(count().where(pausingFor(store::close))))
        .isInstanceOf(InvalidStateStoreException.class);
  }

  @Test
  void aPredicateThatThrowsLeavesNoSnapshotOpen() throws InterruptedException {
    putLongs(0, 10);

    assertThatThrownBy(() -> store.ask(count().where(LONG_VALUE.matches(value -> 1 / value > 0))))
        .isInstanceOf(ArithmeticException.class);

    // An open snapshot would have an age by then.
    Thread.sleep(5);
    assertThat(((AbstractStore) store.store).statistics().oldestSnapshotAgeMs()).isZero();
  }

  /** Vector code allocates until it is compiled, so each query gets many tries. */
  @Test
  void nothingIsAllocatedPerEntry() {
    int entries = 400_000;
    SplittableRandom random = new SplittableRandom(1);
    for (long key = 0; key < entries; key++) {
      store.put(longBytes(3 * key + random.nextInt(3)), longBytes(key + random.nextInt(1000)));
    }
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    int allowed = entries / 4;
    for (AggregateQuery<?> query :
        List.of(
            sum(LONG_VALUE),
            sum(LONG_KEY),
            sum(DOUBLE_VALUE),
            top(10, LONG_VALUE),
            average(LONG_VALUE).where(LONG_KEY.matches(key -> key % 2 == 0)),
            max(LONG_KEY).where(LONG_VALUE.notEqualTo(1000L)))) {
      long allocated = Long.MAX_VALUE;
      for (int tries = 0; tries < 2000 && allocated > allowed; tries++) {
        long before = threads.getCurrentThreadAllocatedBytes();
        store.ask(query);
        allocated = threads.getCurrentThreadAllocatedBytes() - before;
      }
      assertThat(allocated).as("%s", query).isLessThanOrEqualTo(allowed);
    }
  }
}
