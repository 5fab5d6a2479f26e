/** What the demo shares with the integration tests. Not for use outside this project. */
@NullMarked
package io.packtree.examples.internal;

import org.jspecify.annotations.NullMarked;
