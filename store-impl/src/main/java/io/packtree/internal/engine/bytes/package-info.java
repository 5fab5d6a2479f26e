/** Numbers and text in byte arrays. Internal: may change in any release. */
@NullMarked
package io.packtree.internal.engine.bytes;

import org.jspecify.annotations.NullMarked;
