package io.packtree.internal.engine.cache;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PinsTest {
  @Test
  void aPinThatKeptManyPagesFreesThemInSmallSteps() {
    List<Page> freed = new ArrayList<>();
    Pins pins = new Pins(0, freed::add);
    List<Page> pages = Stream.generate(() -> new Page(pins.epoch(), null)).limit(10_000).toList();
    Pin pin = pins.pin();
    pages.forEach(pins::retire);
    assertThat(freed).isEmpty();

    pins.release(pin, "done");

    int before = 0;
    do {
      assertThat(freed.size() - before).isBetween(1, 256);
      before = freed.size();
    } while (pins.handOnSome());
    assertThat(Set.copyOf(freed)).hasSameSizeAs(freed).hasSameSizeAs(pages);
  }
}
