/** The {@code packtree} command. Its arguments are supported; its classes are not an API. */
@NullMarked
package io.packtree.cli;

import org.jspecify.annotations.NullMarked;
