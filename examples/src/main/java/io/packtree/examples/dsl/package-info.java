/** A DSL application, moved to PackTree by one setting. */
@NullMarked
package io.packtree.examples.dsl;

import org.jspecify.annotations.NullMarked;
