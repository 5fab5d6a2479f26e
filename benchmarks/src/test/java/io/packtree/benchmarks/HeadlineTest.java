package io.packtree.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.packtree.benchmarks.result.Charts.Bar;
import io.packtree.benchmarks.result.Measurement;
import io.packtree.benchmarks.result.Table;
import java.util.List;
import org.junit.jupiter.api.Test;

class HeadlineTest {
  private static Table run(String title, double packTreeNs, double rocksDbNs) {
    return new Table(
        title,
        List.of(
            new Measurement(title, "processing", "", "ns", "PackTree", packTreeNs),
            new Measurement(title, "processing", "", "ns", "RocksDB", rocksDbNs)));
  }

  @Test
  void aBarIsTheGeometricMeanOfWhatWasMeasured() {
    List<Bar> bars =
        Headline.of(
            List.of(run("NEXMark q3, exactly once", 1, 8), run("NEXMark q4, exactly once", 2, 1)));

    assertThat(bars).map(Bar::label).containsExactly("exactly once");
    assertThat(bars.get(0).times()).isCloseTo(2, within(1e-9));
  }
}
