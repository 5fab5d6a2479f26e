/** The trees and stages of a store as they are now. Internal: may change in any release. */
@NullMarked
package io.packtree.internal.engine.live;

import org.jspecify.annotations.NullMarked;
