package io.packtree.internal.engine.btree;

import io.packtree.internal.engine.bytes.ByteReader;
import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.PageContent;
import io.packtree.internal.engine.cache.Pager;
import io.packtree.internal.engine.checkpoint.Root;
import io.packtree.internal.engine.checkpoint.Roots;
import io.packtree.internal.engine.checkpoint.Storage;
import io.packtree.internal.engine.file.Disk;
import io.packtree.internal.engine.file.LocalDisk;
import io.packtree.internal.engine.file.StoreFile;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;

/** Names the forms that a store's file holds, from its own reading of docs/file-format.md. */
public final class PageCensus {
  private static final int VERSION_AT = 8;
  private static final int LEAF = 1;
  private static final int PLAIN_BRANCH = 2;
  private static final int BRANCH = 3;
  private static final int RUN_FILTER = 4;
  private static final int VALUE_DICTIONARY = 5;
  private static final int KEY_DICTIONARY = 6;
  private static final int MOST_EDGES_WITHOUT_TABLES = 512;

  private final Set<String> forms = new TreeSet<>();
  private final LeafCensus leaves = new LeafCensus(forms);

  private PageCensus() {}

  public static Set<String> of(Path storeDirectory) throws IOException {
    PageCensus census = new PageCensus();
    census.forms.add(
        "version " + Files.readAllBytes(storeDirectory.resolve(StoreFile.NAME))[VERSION_AT]);
    Disk disk = new LocalDisk(storeDirectory);
    try (Closeable unused = disk.lock()) {
      MemoryBudget budget = new MemoryBudget(64 << 20);
      Storage storage = Storage.open(disk, census::decode, budget, OptionalLong.empty(), () -> 0);
      storage.lock().lock();
      try {
        census.noteCheckpoint(storage);
      } finally {
        storage.close();
        storage.lock().unlock();
      }
    }
    return census.forms;
  }

  private void noteCheckpoint(Storage storage) {
    noteMetadata(reader(storage.durableCommit().metadata()));
    Roots roots = storage.durableRoots();
    // The leaves' codes cannot be told apart without their dictionaries.
    roots.sidePages().forEach(page -> load(storage.pager(), page));
    for (int i = 0; i < roots.trees().size(); i++) {
      Root tree = roots.trees().get(i);
      load(storage.pager(), tree.page());
      if (i > 0) {
        forms.add("run");
      }
      if (hasHiddenRanges(tree)) {
        forms.add("hidden range in " + (i > 0 ? "a run" : "the main tree"));
      }
    }
  }

  private void noteMetadata(ByteReader metadata) {
    String kind = metadata.text();
    forms.add(kind);
    if (kind.startsWith("expiring")) {
      skipOffsets(metadata);
      skipOffsets(metadata);
      metadata.varint();
      metadata.varint();
      noteIf(metadata.varint() > 0, "horizon by stream time");
      noteIf(metadata.varint() > 0, "horizon by writes");
      noteIf(metadata.varint() > 0, "sweep that is due");
      metadata.expectEnd();
    }
  }

  private static void skipOffsets(ByteReader metadata) {
    for (int count = metadata.count(); count > 0; count--) {
      metadata.skipBytes();
      metadata.varint();
      metadata.varint();
    }
  }

  private static ByteReader reader(byte[] bytes) {
    return new ByteReader(bytes, bytes.length);
  }

  private static boolean hasHiddenRanges(Root tree) {
    if (tree.notes().length == 0) {
      return false;
    }
    ByteReader notes = reader(tree.notes());
    notes.varint();
    notes.varint();
    return notes.varint() > 0;
  }

  private static void load(Pager pager, Page page) {
    pager.read(page).children().forEach(child -> load(pager, child));
  }

  private PageContent decode(byte[] bytes, int length) {
    ByteReader page = new ByteReader(bytes, length);
    int kind = page.u8();
    switch (kind) {
      case LEAF -> leaves.noteLeaf(bytes, length);
      case PLAIN_BRANCH, BRANCH -> noteBranch(kind, page);
      case RUN_FILTER -> forms.add("Bloom filter of a run");
      case VALUE_DICTIONARY -> leaves.noteDictionary(page);
      case KEY_DICTIONARY -> {
        page.varint();
        forms.add("key dictionary " + (page.varint() > 0 ? "with" : "without") + " pairs");
      }
      default -> throw new AssertionError("a page of kind " + kind);
    }
    return PageSource.decode(bytes, length);
  }

  private void noteBranch(int kind, ByteReader branch) {
    int level = branch.u8();
    forms.add("branch of kind " + kind + " at level " + level);
    int children = branch.count();
    for (int i = 0; i < children; i++) {
      if (i > 0) {
        branch.skipBytes();
      }
      Page.readFrom(branch);
      if (kind == BRANCH && level == 1) {
        if (branch.varint() == 0) {
          forms.add("leaf without a summary");
        } else {
          noteFilter(branch.bytes());
        }
      }
    }
    branch.expectEnd();
  }

  private void noteFilter(byte[] bytes) {
    if (bytes.length == 0) {
      forms.add("empty filter");
      return;
    }
    ByteReader filter = reader(bytes);
    int words = filter.count();
    filter.skip(words * Long.BYTES);
    noteIf(words > 0, "Bloom filter of a leaf");
    if (filter.position() < bytes.length) {
      forms.add(words > 0 ? "SuRF beside a Bloom filter" : "SuRF alone");
      forms.add(filter.varint() == 0 ? "SuRF of plain keys" : "SuRF of encoded keys");
      noteSurf(filter);
    }
  }

  private void noteSurf(ByteReader surf) {
    int widths = surf.u8();
    noteIf(widths / 16 > 0, "SuRF with hashed bits");
    noteIf(widths % 16 > 0, "SuRF with real bits");
    long shape = surf.varint();
    noteIf(shape / 8 > 0, "SuRF with skipped bytes");
    noteIf(widths % 16 > 0, "SuRF in alphabet " + shape / 2 % 4);
    if (shape % 2 == 1) {
      forms.add("SuRF with cut keys");
      surf.varint();
    }
    long trie = surf.varint();
    noteIf(trie % 2 == 1, "dense levels");
    noteIf(
        trie / 2 > 0,
        trie / 2 > MOST_EDGES_WITHOUT_TABLES ? "sparse levels with tables" : "sparse levels");
  }

  private void noteIf(boolean isFound, String form) {
    if (isFound) {
      forms.add(form);
    }
  }
}
