/** Aggregate queries against a running application. */
@NullMarked
package io.packtree.examples.queries;

import org.jspecify.annotations.NullMarked;
