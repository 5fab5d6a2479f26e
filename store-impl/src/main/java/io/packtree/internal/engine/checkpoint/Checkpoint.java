package io.packtree.internal.engine.checkpoint;

import static io.packtree.internal.engine.bytes.MalformedException.require;

import io.packtree.internal.engine.bytes.ByteReader;
import io.packtree.internal.engine.bytes.MalformedException;
import io.packtree.internal.engine.file.DamagedFileException;
import io.packtree.internal.engine.file.Extent;
import io.packtree.internal.engine.file.Header;
import io.packtree.internal.engine.file.SpaceMap;
import io.packtree.internal.engine.file.StoreFile;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The commit that is on disk. Its parts are read when they are asked for, and without a lock. */
public final class Checkpoint {
  private final StoreFile file;
  private final @Nullable Manifest manifest;
  private final List<Extent> records = new ArrayList<>();

  /** The manifest is the one that the file's header points to. A new file has none. */
  Checkpoint(StoreFile file, @Nullable Manifest manifest) {
    this.file = file;
    this.manifest = manifest;
    if (manifest != null) {
      Stream.of(file.header().manifest(), manifest.spaceMap(), manifest.rootList())
          .filter(Objects::nonNull)
          .forEach(records::add);
    }
  }

  public static Checkpoint open(StoreFile file) {
    Header header = file.header();
    Extent extent = header.manifest();
    if (extent == null) {
      return new Checkpoint(file, null);
    }
    try {
      Manifest manifest =
          file.read(extent, (bytes, length) -> Manifest.decode(header.version(), bytes, length));
      require(manifest.minimumFileSize() <= file.size(), "it was cut short");
      Checkpoint checkpoint = new Checkpoint(file, manifest);
      require(
          checkpoint.records.stream().allMatch(record -> record.end() <= file.size()),
          "it was cut short");
      return checkpoint;
    } catch (MalformedException e) {
      throw new DamagedFileException(file.name(), String.valueOf(e.getMessage()));
    }
  }

  Commit commit() {
    return manifest == null ? Commit.NONE : manifest.commit();
  }

  Root.Totals totals() {
    return manifest == null ? Root.Totals.of(List.of()) : manifest.totals();
  }

  long epoch() {
    return manifest == null ? 0 : manifest.epoch();
  }

  /** The manifest and what it points to, apart from pages. */
  public List<Extent> records() {
    return records;
  }

  public Roots roots() {
    if (manifest == null) {
      return Roots.of(List.of());
    }
    Extent list = manifest.rootList();
    return list == null ? Roots.of(manifest.formatOneRoots()) : read(list, Roots::decode);
  }

  /** The space that the pages take. */
  SpaceMap pageSpace() {
    return manifest == null
        ? new SpaceMap()
        : read(
            manifest.spaceMap(),
            (bytes, length) -> SpaceMap.decode(new ByteReader(bytes, length), file.size()));
  }

  SpaceMap allSpace() {
    SpaceMap space = pageSpace();
    if (!records.stream().allMatch(space::claim)) {
      throw file.damaged(new MalformedException("its space map overlaps itself"));
    }
    return space;
  }

  private <T> T read(Extent extent, StoreFile.Parser<T> parser) {
    try {
      return file.read(extent, parser);
    } catch (MalformedException e) {
      throw file.damaged(e);
    }
  }
}
