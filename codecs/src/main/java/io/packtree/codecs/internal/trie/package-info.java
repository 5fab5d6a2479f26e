/**
 * The Fast Succinct Trie and the range filter SuRF, after chapters 3 and 4 of Zhang's thesis.
 * Internal: may change in any release.
 *
 * <p>A <em>node</em> has <em>edges</em> in the order of their one-byte <em>labels</em>. An edge
 * leads to a child node, or is a <em>leaf</em>. A key that ends at a node is a leaf too: the node's
 * <em>end mark</em>, which comes before its other edges. Nodes and leaves are numbered level by
 * level. Keys are in unsigned byte order.
 */
@NullMarked
package io.packtree.codecs.internal.trie;

import org.jspecify.annotations.NullMarked;
