/** NEXMark's auction site: its people, auctions and bids, and their generator. */
@NullMarked
package io.packtree.benchmarks.nexmark.event;

import org.jspecify.annotations.NullMarked;
