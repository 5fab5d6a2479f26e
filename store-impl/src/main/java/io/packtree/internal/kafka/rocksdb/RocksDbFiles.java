package io.packtree.internal.kafka.rocksdb;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.packtree.internal.engine.file.LocalDisk;
import io.packtree.internal.kafka.directory.FileTrees;
import io.packtree.internal.kafka.directory.OffsetFile;
import io.packtree.internal.kafka.directory.StoreSite;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Where RocksDB keeps one store: in {@code rocksdb/<store>}, or in a {@code <store>/<store>.<time>}
 * for each segment. Other stores' directories can lie beside and below those, and are left alone.
 *
 * @param first the store's database, or that of its segment at time 0
 */
public record RocksDbFiles(Path task, Path first, boolean isSegmented, OffsetFile position) {
  static final String CURRENT = "CURRENT";

  /** Null if the name would lead RocksDB out of its own directories, or to no file at all. */
  public static @Nullable RocksDbFiles of(StoreSite site) {
    return of(site, site.spec().layout().hasWindows());
  }

  /** Where RocksDB keeps a store of that name with windows if this has none, and the reverse. */
  public static @Nullable RocksDbFiles ofAnotherKind(StoreSite site) {
    return of(site, !site.spec().layout().hasWindows());
  }

  private static @Nullable RocksDbFiles of(StoreSite site, boolean isSegmented) {
    String task = site.task().toString();
    String name = site.name();
    try {
      Path first = isSegmented ? Path.of(task, name, name + ".0") : Path.of(task, "rocksdb", name);
      for (int i = site.task().getNameCount(); i < first.getNameCount(); i++) {
        String part = first.getName(i).toString();
        if (part.equals("..") || part.getBytes(UTF_8).length > FileTrees.LONGEST_NAME_BYTES) {
          return null;
        }
      }
      var position = new OffsetFile(Path.of(task, name + ".position"));
      return new RocksDbFiles(site.task(), first, isSegmented, position);
    } catch (InvalidPathException e) {
      return null;
    }
  }

  public Tripwire tripwire() {
    int nameBytes = FileTrees.nameOf(position.path()).getBytes(UTF_8).length;
    boolean hasRoomForADraft = nameBytes + ".new".length() <= FileTrees.LONGEST_NAME_BYTES;
    return new Tripwire(task, first, isSegmented && hasRoomForADraft ? position.path() : null);
  }

  /** What a user has to move away in order to be rid of the store. */
  public Path root() {
    return isSegmented ? first.resolveSibling("") : first;
  }

  private List<Path> directories() throws IOException {
    if (!isSegmented) {
      return List.of(first);
    }
    String prefix = FileTrees.nameOf(first).replaceFirst("0$", "");
    Pattern segment = Pattern.compile(Pattern.quote(prefix) + "\\d+");
    return FileTrees.children(root()).stream()
        .filter(child -> segment.matcher(FileTrees.nameOf(child)).matches())
        .toList();
  }

  /**
   * In the order in which they were last opened. RocksDB abandons segments when the retention
   * changes, and their entries must not override later ones.
   */
  public List<Path> databases() throws IOException {
    List<Path> databases = new ArrayList<>();
    for (Path directory : directories()) {
      // Tables without a CURRENT are a damaged database, and no absent one.
      if (filesIn(directory).stream()
          .map(FileTrees::nameOf)
          .anyMatch(file -> file.equals(CURRENT) || file.endsWith(".sst"))) {
        databases.add(directory);
      }
    }
    databases.sort(Comparator.comparingLong(db -> db.resolve(CURRENT).toFile().lastModified()));
    return databases;
  }

  public Segment segmentOf(Path database) throws UnreadableException {
    String name = FileTrees.nameOf(database);
    try {
      return new Segment(
          isSegmented ? Long.parseLong(name.substring(name.lastIndexOf('.') + 1)) : 0);
    } catch (NumberFormatException e) {
      throw new UnreadableException("no segment starts at the time in " + database, e);
    }
  }

  public long bytes() throws IOException {
    long bytes = 0;
    for (Path database : databases()) {
      for (Path file : filesIn(database)) {
        bytes += Files.size(file);
      }
    }
    return bytes;
  }

  /** Gives every file a second name below a new directory, so that {@link #delete} spares it. */
  public void linkInto(Path target) throws IOException {
    for (Path database : databases()) {
      Path twin = Files.createDirectories(target.resolve(FileTrees.nameOf(database)));
      for (Path file : filesIn(database)) {
        linkOrCopy(file, twin.resolve(FileTrees.nameOf(file)));
      }
      new LocalDisk(twin).syncNames();
    }
    new LocalDisk(target).syncNames();
    new LocalDisk(target.resolveSibling("")).syncNames();
  }

  private static void linkOrCopy(Path file, Path twin) throws IOException {
    try {
      Files.createLink(twin, file);
    } catch (IOException | UnsupportedOperationException noLinksHere) {
      Files.copy(file, twin);
      try (var copy = new LocalDisk(twin.resolveSibling("")).open(FileTrees.nameOf(twin))) {
        copy.sync();
      }
    }
  }

  /** Deletes all but the tripwire, which must be set. */
  public void delete() throws IOException {
    for (Path directory : directories()) {
      for (Path file : filesIn(directory)) {
        if (!tripwire().consistsOf(file)) {
          Files.delete(file);
        }
      }
      if (FileTrees.children(directory).isEmpty()) {
        Files.delete(directory);
      }
    }
    if (Files.isRegularFile(position.path()) && !tripwire().consistsOf(position.path())) {
      Files.delete(position.path());
    }
    new LocalDisk(root()).syncNames();
  }

  static List<Path> filesIn(Path directory) throws IOException {
    List<Path> files = new ArrayList<>(FileTrees.children(directory));
    files.removeIf(Files::isDirectory);
    return files;
  }
}
