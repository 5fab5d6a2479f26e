/** Block layouts and their scalar and vector kernels. Internal: may change in any release. */
@NullMarked
package io.packtree.codecs.internal;

import org.jspecify.annotations.NullMarked;
