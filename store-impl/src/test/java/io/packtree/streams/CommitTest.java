package io.packtree.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.query.Position;
import org.junit.jupiter.api.Test;

class CommitTest extends StoreTestBase {
  static final Map<String, ?> EXACTLY_ONCE = Map.of("processing.guarantee", "exactly_once_v2");
  static final Map<String, ?> TRANSACTIONAL =
      Map.of("processing.guarantee", "exactly_once_v2", "enable.transactional.statestores", true);

  @Test
  void reopeningKeepsDataOffsetsAndPosition() {
    TopicPartition second = new TopicPartition("changelog", 1);
    context.processing(41);
    putKeys(1, 2);
    store.commit(Map.of(CHANGELOG, 7L, second, 8L));

    reopen(Map.of());

    assertThat(keysOf(store.all())).containsExactly(1L, 2L);
    assertThat(store.committedOffset(CHANGELOG)).isEqualTo(7);
    assertThat(store.committedOffset(second)).isEqualTo(8);
    assertThat(store.getPosition())
        .isEqualTo(Position.emptyPosition().withComponent(FakeContext.INPUT, 0, 41));
  }

  @Test
  void makesUpNoOffset() {
    reopen(Map.of());
    assertThat(store.committedOffset(CHANGELOG)).isNull();

    store.commit(Map.of(CHANGELOG, -4L));
    reopen(Map.of());
    assertThat(store.committedOffset(CHANGELOG)).isEqualTo(-4);
  }

  @Test
  @SuppressWarnings("deprecation")
  void flushAndAnEmptyCommitForgetTheOffsetsAndKeepTheData() {
    for (Runnable forget : new Runnable[] {store::flush, () -> store.commit(Map.of())}) {
      reopen(EXACTLY_ONCE);
      store.commit(Map.of(CHANGELOG, 7L));
      long next = store.approximateNumEntries();
      putKeys(next);

      forget.run();
      reopen(EXACTLY_ONCE);

      assertThat(store.committedOffset(CHANGELOG)).isNull();
      assertThat(number(store.get(key(next)))).isEqualTo(next);
    }
  }

  @Test
  void closeKeepsUncommittedWritesOnlyAtLeastOnce() {
    for (Map<String, ?> guarantee :
        List.<Map<String, ?>>of(EXACTLY_ONCE, TRANSACTIONAL, Map.of())) {
      reopen(guarantee);
      putKeys(1);
      store.commit(Map.of(CHANGELOG, 7L));
      putKeys(2);

      reopen(guarantee);

      assertThat(store.get(key(2)) != null).isEqualTo(guarantee.isEmpty());
      assertThat(store.get(key(1))).isNotNull();
      assertThat(store.committedOffset(CHANGELOG)).isEqualTo(7);
    }
  }

  @Test
  void readCommittedSeesTheLastCommitOfATransactionalStore() {
    reopen(TRANSACTIONAL);
    var committed = store.readOnly(IsolationLevel.READ_COMMITTED);
    putKeys(1, 2);
    assertThat(keysOf(committed.all())).isEmpty();
    store.commit(Map.of(CHANGELOG, 1L));
    assertThat(store.approximateNumUncommittedBytes()).isZero();

    store.delete(key(1));
    putKeys(3, 4);

    assertThat(keysOf(committed.all())).containsExactly(1L, 2L);
    assertThat(committed.get(key(3))).isNull();
    assertThat(committed.approximateNumEntries()).isEqualTo(2);
    assertThat(keysOf(store.all())).containsExactly(2L, 3L, 4L);
    assertThat(store.approximateNumUncommittedBytes()).isEqualTo(8 + 16 + 16);
  }

  @Test
  void withoutTransactionsBothLevelsSeeEverything() {
    reopen(EXACTLY_ONCE);
    putKeys(1);

    assertThat(keysOf(store.readOnly(IsolationLevel.READ_COMMITTED).all())).containsExactly(1L);
    assertThat(store.approximateNumUncommittedBytes()).isZero();
  }

  @Test
  void offsetsAndPositionAreNotAmongTheKeys() {
    Bytes position = Bytes.wrap("position".getBytes(UTF_8));
    context.processing(3);
    store.put(position, new byte[] {1});
    store.commit(Map.of(CHANGELOG, 7L));

    reopen(Map.of());

    assertThat(keysOf(store.reverseAll())).containsExactly(number(position.get()));
    assertThat(store.get(position)).containsExactly(1);
    assertThat(store.approximateNumEntries()).isOne();
  }
}
