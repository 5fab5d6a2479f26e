/**
 * A store's place on disk, its offsets there, and the rule for deleting state. Internal: may change
 * in any release.
 */
@NullMarked
package io.packtree.internal.kafka.directory;

import org.jspecify.annotations.NullMarked;
