/** The buffer that takes writes before they are sorted. Internal: may change in any release. */
@NullMarked
package io.packtree.internal.engine.stage;

import org.jspecify.annotations.NullMarked;
