package io.packtree.benchmarks.measure;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

class StreamThreadSharesTest {
  @Test
  void dividesTheSamplesOfStreamThreadsOnly() {
    String stacks =
        """
        [a-StreamThread-1 tid=7];io/packtree/benchmarks/A.b;io/packtree/internal/Tree.get 10
        [a-StreamThread-1 tid=7];org/apache/kafka/streams/state/internals/RocksDBStore.put 15
        [a-StreamThread-1 tid=7];io/packtree/benchmarks/A.b;com/fasterxml/jackson/A.b 35
        [a-StreamThread-1 tid=7];io/packtree/benchmarks/A.b;org/apache/kafka/streams/state/internals/NamedCache.put 40
        [kafka-producer-network-thread | a-StreamThread-1-producer tid=8];org/apache/kafka/A.b 99
        [merger tid=9];io/packtree/internal/Tree.put 99
        """;

    assertThat(StreamThreadShares.percentages(stacks))
        .isEqualTo(
            Map.of(
                StreamThreadShares.STORE, 25.0,
                StreamThreadShares.JSON, 35.0,
                StreamThreadShares.REST, 40.0));
  }
}
