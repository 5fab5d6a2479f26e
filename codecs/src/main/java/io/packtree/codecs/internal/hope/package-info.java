/**
 * Key compression that keeps order, after HOPE in chapter 6 of Zhang's thesis. Internal: may change
 * in any release.
 */
@NullMarked
package io.packtree.codecs.internal.hope;

import org.jspecify.annotations.NullMarked;
