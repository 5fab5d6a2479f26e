/** Block codecs for sorted integers. */
@NullMarked
package io.packtree.codecs;

import org.jspecify.annotations.NullMarked;
