/**
 * The disk, the data file, its header, its free space and its write queue. Internal: may change in
 * any release.
 */
@NullMarked
package io.packtree.internal.file;

import org.jspecify.annotations.NullMarked;
