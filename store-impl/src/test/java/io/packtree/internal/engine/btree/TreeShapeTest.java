package io.packtree.internal.engine.btree;

import static io.packtree.internal.engine.database.Fixtures.EMPTY;
import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.packtree.codecs.Codec;
import io.packtree.internal.engine.bytes.MalformedException;
import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.checkpoint.Commit;
import io.packtree.internal.engine.checkpoint.Root;
import io.packtree.internal.engine.checkpoint.Roots;
import io.packtree.internal.engine.checkpoint.Storage;
import io.packtree.internal.engine.database.Fixtures;
import io.packtree.internal.engine.database.Options;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.MemoryDisk;
import io.packtree.internal.engine.leaf.Leaf;
import io.packtree.internal.engine.leaf.LeafCursor;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What single operations do to a tree's pages. */
class TreeShapeTest {
  private static final int LEAF_BYTES = 256;

  private final Options options =
      Fixtures.options(Codec.BP128, LEAF_BYTES, 16, new MemoryBudget(1 << 26));
  private final Storage storage =
      Storage.open(
          new MemoryDisk(), PageSource::decode, options.budget(), OptionalLong.empty(), () -> 0);
  private final CachedPages pages = new CachedPages(storage.pager(), Map.of());
  private final Counters counters = new Counters();
  private Tree tree;

  TreeShapeTest() throws IOException {}

  @BeforeEach
  void lockAndPlant() {
    storage.lock().lock();
    tree =
        new Tree(
            pages,
            new TreeFormat(options.leaves(), options.maxChildren()),
            counters,
            storage.pager().create(Leaf.empty()),
            TreeSize.ZERO);
  }

  @AfterEach
  void unlock() {
    storage.lock().unlock();
  }

  private void put(long key, byte[] value) {
    tree.put(longBytes(key), value);
  }

  private void append(long count) {
    LongStream.range(0, count).forEach(key -> put(key, EMPTY));
  }

  private void delete(long key) {
    put(key, Entries.TOMBSTONE);
  }

  private void check() {
    TreeChecker.check(storage, roots(tree.entries()), List.of());
  }

  private Roots roots(long entries) {
    return Roots.of(List.of(new Root(tree.root(), entries, null, Set.of(), EMPTY)));
  }

  /** Every page, with its bytes if it is a leaf and its children if it is a branch. */
  private Map<Page, Object> shape() {
    Map<Page, Object> shape = new HashMap<>();
    List<Page> open = new ArrayList<>(List.of(tree.root()));
    while (!open.isEmpty()) {
      Page page = open.remove(open.size() - 1);
      var content = pages.root(page);
      shape.put(
          page,
          content instanceof Leaf leaf ? leaf.copy().encode() : List.copyOf(content.children()));
      open.addAll(content.children());
    }
    return shape;
  }

  private List<Leaf> leaves() {
    List<Leaf> leaves = new ArrayList<>();
    LeafWalk walk = new LeafWalk(pages, tree.root(), true).seek(KeyRange.ALL);
    do {
      leaves.add(walk.leaf());
    } while (walk.advance());
    return leaves;
  }

  @Test
  void aDeleteThatWidensABlockSplitsOnlyItsLeaf() {
    append(100_000);
    assertThat(pages.root(tree.root()).level()).isGreaterThan(1);

    // Consecutive keys take no bits, so the first hole in a block makes all its gaps one bit wide.
    Map<Page, Object> before;
    long key = 20_001;
    do {
      before = shape();
      delete(key);
      key += 128;
    } while (counters.splitsByDelete == 0 && key < 22_000);

    Map<Page, Object> old = before;
    List<Page> changed =
        shape().entrySet().stream()
            .filter(page -> !page.getValue().equals(old.get(page.getKey())))
            .map(Map.Entry::getKey)
            .toList();
    List<Page> changedLeaves =
        changed.stream().filter(page -> pages.root(page) instanceof Leaf).toList();
    List<Page> changedBranches =
        changed.stream().filter(page -> pages.root(page) instanceof Branch).toList();
    assertThat(counters.splitsByDelete).isOne();
    assertThat(shape()).hasSize(old.size() + 1);
    assertThat(changedLeaves).hasSize(2).filteredOn(old::containsKey).hasSize(1);
    assertThat(changedBranches).hasSize(1);
    assertThat(pages.root(changedBranches.get(0)).children()).containsAll(changedLeaves);
    check();
  }

  @Test
  void appendingFillsLeavesWithoutDescending() {
    append(100_000);

    assertThat(counters.appendedEntries).isGreaterThan(99_000);
    assertThat(storage.pager().hits()).as("pages visited").isLessThan(110_000);
    List<Leaf> leaves = leaves();
    assertThat(leaves.subList(0, leaves.size() - 1))
        .allMatch(leaf -> leaf.length() > LEAF_BYTES * 0.95);
    check();
  }

  @Test
  void aLeafIsRebuiltBeforeItIsSplit() {
    // One outlier widens a column. Taking it back leaves the width, until a rebuild reclaims it.
    LongStream.range(0, 320).forEach(key -> put(key, longBytes(0)));
    for (long key = 0; key < 320; key++) {
      put(key, longBytes(1));
      put(key, longBytes(127));
      put(key, longBytes(0));
    }

    assertThat(counters.splits).isZero();
    check();
  }

  @Test
  void nearlyEmptyPagesAreMerged() {
    LongStream.range(0, 20_000).forEach(key -> put(key, longBytes(key * key)));
    int leavesWhenFull = leaves().size();

    LongStream.range(0, 20_000).filter(key -> key % 500 != 0).forEach(this::delete);

    assertThat(leavesWhenFull).isGreaterThan(200);
    assertThat(leaves().size()).isLessThan(20);
    check();
    LongStream.range(0, 40).forEach(key -> delete(500 * key));
    assertThat(shape()).hasSize(1);
  }

  @Test
  void pagesAreChangedInPlaceUnlessASnapshotSeesThem() {
    append(20_000);
    var original = shape().keySet();

    storage.readers().close(storage.pager().pins().pinToRead());
    put(5, EMPTY);
    assertThat(shape().keySet()).isEqualTo(original);

    storage.pager().pins().pinToRead();
    put(5, EMPTY);
    int height = 1 + pages.root(tree.root()).level();
    assertThat(shape().keySet().stream().filter(page -> !original.contains(page))).hasSize(height);
  }

  @Test
  void aCursorDecodesEachBlockOnce() {
    append(1000);
    Leaf leaf = leaves().get(0);

    for (boolean forward : List.of(true, false)) {
      LeafCursor cursor = new LeafCursor(forward);
      int entries = 0;
      for (boolean more = cursor.seek(leaf, null); more; more = cursor.advance()) {
        assertThat(cursor.key()).isEqualTo(longBytes(forward ? entries : 999 - entries));
        entries++;
      }
      assertThat(entries).isEqualTo(1000);
      assertThat(cursor.blocksEntered()).isEqualTo(8);
    }
  }

  @Test
  void theCheckerFindsAWrongCountMisplacedLeavesAndLeakedSpace() {
    append(10_000);
    Branch top = (Branch) pages.root(tree.root());
    Page first = top.child(0);

    assertThatThrownBy(() -> TreeChecker.check(storage, roots(9_999), List.of()))
        .isInstanceOf(MalformedException.class)
        .hasMessageContaining("count");
    top.setChild(0, top.child(1));
    assertThatThrownBy(this::check).hasMessageContaining("wrong leaf");
    top.setChild(0, first);

    storage.lock().lock();
    storage.commit(new Commit(EMPTY, 0));
    storage.checkpoint(() -> roots(tree.entries()), false);
    check();
    assertThatThrownBy(() -> TreeChecker.check(storage, Roots.of(List.of()), List.of()))
        .hasMessageContaining("space map");
  }
}
