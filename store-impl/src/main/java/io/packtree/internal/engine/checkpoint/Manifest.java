package io.packtree.internal.engine.checkpoint;

import io.packtree.internal.engine.bytes.ByteReader;
import io.packtree.internal.engine.bytes.ByteWriter;
import io.packtree.internal.engine.cache.Pins;
import io.packtree.internal.engine.file.Extent;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A checkpoint on disk. What grows with the store is in records of its own, so that opening does
 * not read it.
 *
 * @param epoch no page of the commit is newer
 * @param minimumFileSize exposes a file that was cut short, without reading it
 * @param spaceMap what the commit's pages occupy; no record of the checkpoint is in it
 * @param totals of the root list
 * @param rootList its {@link Roots}; null in format 1
 * @param formatOneRoots the trees, which format 1 kept in the manifest
 */
record Manifest(
    long epoch,
    long minimumFileSize,
    Extent spaceMap,
    Root.Totals totals,
    @Nullable Extent rootList,
    List<Root> formatOneRoots,
    Commit commit) {

  static Manifest decode(int version, byte[] bytes, int length) {
    ByteReader in = new ByteReader(bytes, length);
    long epoch = in.varint(Pins.MAX_EPOCH);
    long minimumFileSize = in.varint(Long.MAX_VALUE);
    Extent spaceMap = Extent.readFrom(in);
    Extent rootList = version > 1 ? Extent.readFrom(in) : null;
    List<Root> roots = version > 1 ? List.of() : Root.readAll(in, true);
    Root.Totals totals = version > 1 ? Root.Totals.readFrom(in) : Root.Totals.of(roots);
    Commit commit = new Commit(in.bytes(), in.varint());
    in.expectEnd();
    return new Manifest(epoch, minimumFileSize, spaceMap, totals, rootList, roots, commit);
  }

  byte[] encode() {
    ByteWriter out = new ByteWriter().varint(epoch).varint(minimumFileSize);
    spaceMap.writeTo(out);
    Objects.requireNonNull(rootList, "format 1 is only read").writeTo(out);
    totals.writeTo(out);
    return out.bytes(commit.metadata()).varint(commit.timeMs()).toArray();
  }
}
