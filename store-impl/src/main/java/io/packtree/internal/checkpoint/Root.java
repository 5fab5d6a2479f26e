package io.packtree.internal.checkpoint;

import io.packtree.internal.cache.Page;

/** A tree at one moment: its top page and its number of entries. */
public record Root(Page page, long entries) {}
