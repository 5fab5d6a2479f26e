package io.packtree.internal.checkpoint;

import io.packtree.internal.cache.Pins;
import io.packtree.internal.file.ByteReader;
import io.packtree.internal.file.ByteWriter;
import io.packtree.internal.file.Extent;

/**
 * A checkpoint on disk.
 *
 * @param epoch no page of the commit is newer
 * @param minimumFileSize exposes a file that was cut short, without reading it
 * @param spaceMap what the commit's pages occupy; it and the manifest are not in it
 */
record Manifest(long epoch, long minimumFileSize, Extent spaceMap, Commit commit) {
  static Manifest decode(byte[] bytes, int length) {
    ByteReader in = new ByteReader(bytes, length);
    Manifest manifest =
        new Manifest(
            in.varint(Pins.MAX_EPOCH),
            in.varint(Long.MAX_VALUE),
            Extent.readFrom(in),
            Commit.readFrom(in));
    in.expectEnd();
    return manifest;
  }

  byte[] encode() {
    ByteWriter out = new ByteWriter().varint(epoch).varint(minimumFileSize);
    spaceMap.writeTo(out);
    commit.writeTo(out);
    return out.toArray();
  }
}
