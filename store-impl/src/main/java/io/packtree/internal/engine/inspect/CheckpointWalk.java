package io.packtree.internal.engine.inspect;

import static io.packtree.internal.engine.bytes.MalformedException.require;

import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.bytes.MalformedException;
import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.PageContent;
import io.packtree.internal.engine.checkpoint.Checkpoint;
import io.packtree.internal.engine.checkpoint.Root;
import io.packtree.internal.engine.checkpoint.Roots;
import io.packtree.internal.engine.file.DamagedFileException;
import io.packtree.internal.engine.file.Extent;
import io.packtree.internal.engine.file.Header;
import io.packtree.internal.engine.file.ReadOnlyDisk;
import io.packtree.internal.engine.file.StoreFile;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;

/**
 * Reads the stored bytes of one whole checkpoint, however long that takes. When a running store has
 * reused a page that is still to be read, another pass begins at its newest checkpoint, and leaves
 * out what the earlier ones have read. Each pass has less to do, until one gets through.
 */
final class CheckpointWalk {
  // The store is taken to be too fast once both of these are passed.
  private static final int MOST_PASSES = 30;
  private static final int MOST_TIMES_THE_FILE = 10;

  private static final int MOST_LEAVES_AHEAD = 32;
  private static final StoreFile.Parser<byte[]> UNPARSED = (bytes, length) -> bytes;

  private final ReadOnlyDisk disk;
  private final Predicate<Extent> wantsLeaf;
  private final BiConsumer<Extent, byte[]> sink;

  /** Pages that have been read with all that is below them. */
  private final SeenPages done = new SeenPages();

  private final Set<Failure> failures = new HashSet<>();
  private boolean aPageFailedTwice;
  private long bytesRead;
  private long fileBytes;

  private record Failure(long epoch, Extent extent) {}

  /** The checkpoint of the last pass, and the size that its file had. */
  record Result(Header header, long fileBytes) {}

  /**
   * @param wantsLeaf is asked about filters and dictionaries too; all else is always read
   * @param sink takes bytes whose checksum is right, also some that the result does without
   */
  CheckpointWalk(ReadOnlyDisk disk, Predicate<Extent> wantsLeaf, BiConsumer<Extent, byte[]> sink) {
    this.disk = disk;
    this.wantsLeaf = wantsLeaf;
    this.sink = sink;
  }

  Result finish() throws IOException {
    for (int pass = 0; pass < MOST_PASSES || bytesRead < MOST_TIMES_THE_FILE * fileBytes; pass++) {
      try (StoreFile file = StoreFile.open(disk, new MemoryBudget(0))) {
        fileBytes = file.size();
        readCheckpoint(file);
        return new Result(file.header(), fileBytes);
      } catch (DamagedFileException e) {
        // A page that two checkpoints share was not free in between, so nothing has reused it.
        if (aPageFailedTwice || !disk.wasReplaced()) {
          throw e;
        }
      }
    }
    throw new ReplacedException(disk);
  }

  private void readCheckpoint(StoreFile file) {
    Checkpoint checkpoint = Checkpoint.open(file);
    try {
      checkpoint.records().forEach(record -> deliver(record, file.read(record, UNPARSED)));
      Roots roots = checkpoint.roots();
      for (Root tree : roots.trees()) {
        readTree(file, tree.page(), Integer.MAX_VALUE);
      }
      readLeaves(file, roots.sidePages());
    } catch (MalformedException e) {
      throw file.damaged(e);
    }
  }

  private void readTree(StoreFile file, Page top, int levelAbove) {
    if (done.contains(top)) {
      return;
    }
    byte[] bytes = read(file, top);
    deliver(top.storedExtent(), bytes);
    PageContent node = PageSource.decode(bytes, top.storedExtent().length());
    require(node.level() < levelAbove, "a page lies at the wrong level");
    if (node.level() == 1) {
      readLeaves(file, node.children());
    } else {
      node.children().forEach(child -> readTree(file, child, node.level()));
    }
    done.add(top);
  }

  private void readLeaves(StoreFile file, List<Page> leaves) {
    List<Page> wanted =
        leaves.stream()
            .filter(leaf -> !done.contains(leaf) && wantsLeaf.test(leaf.storedExtent()))
            .toList();
    List<Extent> extents = wanted.stream().map(Page::storedExtent).toList();
    for (int next = 0; next < wanted.size(); ) {
      int end = Math.min(wanted.size(), next + MOST_LEAVES_AHEAD);
      List<byte[]> ahead = file.readAhead(extents.subList(next, end), UNPARSED);
      for (byte[] bytes : ahead.isEmpty() ? List.of(read(file, wanted.get(next))) : ahead) {
        deliver(extents.get(next), bytes);
        done.add(wanted.get(next++));
      }
    }
  }

  private byte[] read(StoreFile file, Page page) {
    try {
      return file.read(page.storedExtent(), UNPARSED);
    } catch (MalformedException e) {
      aPageFailedTwice = !failures.add(new Failure(page.epoch(), page.storedExtent()));
      throw e;
    }
  }

  private void deliver(Extent extent, byte[] bytes) {
    bytesRead += extent.length();
    sink.accept(extent, bytes);
  }
}
