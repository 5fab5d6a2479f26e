/**
 * The disk, the data file, its header, its free space and its write queue. Internal: may change in
 * any release.
 */
@NullMarked
package io.packtree.internal.engine.file;

import org.jspecify.annotations.NullMarked;
