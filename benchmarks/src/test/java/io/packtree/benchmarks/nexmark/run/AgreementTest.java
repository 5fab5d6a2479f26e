package io.packtree.benchmarks.nexmark.run;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.packtree.benchmarks.nexmark.query.Query;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;
import org.junit.jupiter.api.Test;

class AgreementTest {
  private final Agreement agreement = new Agreement();

  @Test
  void refusesResultsThatDifferFromTheFirstOfTheSameQuery() throws Exception {
    agreement.check(Query.Q3, "first", result("1", "{}"));
    agreement.check(Query.Q3, "same", result("1", "{}"));
    agreement.check(Query.Q4, "other query", result("2", "{}"));

    assertThatThrownBy(() -> agreement.check(Query.Q3, "other key", result("2", "{}")))
        .hasMessageContainingAll("differ", "first", "other key");
    assertThatThrownBy(() -> agreement.check(Query.Q3, "other value", result("1", "{\"a\":1}")))
        .hasMessageContainingAll("differ", "first", "other value");
  }

  @Test
  void refusesNoResults() {
    assertThatThrownBy(() -> agreement.check(Query.Q3, "run", Map.of()))
        .hasMessage("run has no results");
  }

  private static Map<Bytes, byte[]> result(String key, String value) {
    return Map.of(Bytes.wrap(key.getBytes(UTF_8)), value.getBytes(UTF_8));
  }
}
