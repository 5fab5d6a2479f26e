/** Interactive queries that only PackTree stores answer. Start with {@link AggregateQuery}. */
@NullMarked
package io.packtree.query;

import org.jspecify.annotations.NullMarked;
