package io.packtree.internal.engine.file;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AllocatorTest {
  private static final int PAGE_BYTES = 8192;

  private final SpaceMap map = new SpaceMap();
  private final Allocator allocator = new Allocator(map);

  private List<Extent> allocate(int count, int length) {
    return Stream.generate(() -> new Extent(allocator.allocate(length), length, 0))
        .limit(count)
        .toList();
  }

  @Test
  void refillingAHoleOfTwoGibTakesOneLookForEachPage() {
    int pages = 1 << 18;
    allocate(pages + 1, PAGE_BYTES).subList(0, pages).forEach(map::free);
    long end = map.endAddress();

    allocate(pages * 9 / 10, PAGE_BYTES);

    assertThat(allocator.holesVisited()).isLessThan(2L * pages);
    assertThat(map.endAddress()).isEqualTo(end);
  }

  @Test
  void aSearchGivesUpOnHolesThatAreAllTooSmall() {
    List<Extent> small = allocate(200_000, SpaceMap.UNIT_BYTES);
    IntStream.range(0, small.size() / 2).forEach(i -> map.free(small.get(2 * i)));
    long end = map.endAddress();

    assertThat(allocator.allocate(PAGE_BYTES)).isEqualTo(end);
    assertThat(allocator.holesVisited()).isBetween(1L, 256L);
  }

  @Test
  void theBitmapAgreesWithABitSet() {
    SplittableRandom random = new SplittableRandom(1);
    Bitmap bitmap = new Bitmap();
    BitSet model = new BitSet();
    for (int step = 0; step < 20_000; step++) {
      int from = random.nextInt(40_000);
      int to = from + random.nextInt(1 << random.nextInt(15));
      int members = model.get(from, to).cardinality();
      boolean adding = random.nextBoolean();
      model.set(from, to, adding);

      assertThat(adding ? to - from - bitmap.add(from, to) : bitmap.remove(from, to))
          .isEqualTo(members);
      assertThat(bitmap.count()).isEqualTo(model.cardinality());
      assertThat(bitmap.end()).isEqualTo(model.length());
      int start = random.nextInt(50_000);
      int limit = start + random.nextInt(20_000);
      int member = model.nextSetBit(start);
      assertThat(bitmap.nextMember(start, limit))
          .isEqualTo(member < 0 ? limit : Math.min(member, limit));
      assertThat(bitmap.nextGap(start, limit))
          .isEqualTo(Math.min(model.nextClearBit(start), limit));
    }
  }
}
