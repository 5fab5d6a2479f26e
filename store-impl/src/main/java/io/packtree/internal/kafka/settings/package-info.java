/** Reading and checking the {@code packtree.*} settings. Internal: may change in any release. */
@NullMarked
package io.packtree.internal.kafka.settings;

import org.jspecify.annotations.NullMarked;
