/** Pages, their cache, the file and its checkpoints. Internal: may change in any release. */
@NullMarked
package io.packtree.internal.storage;

import org.jspecify.annotations.NullMarked;
