/**
 * What a store is: its kind, its value format and what it commits beside its entries. Internal: may
 * change in any release.
 */
@NullMarked
package io.packtree.internal.kafka.spec;

import org.jspecify.annotations.NullMarked;
