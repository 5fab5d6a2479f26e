package io.packtree.internal.storage;

/** A tree at one moment: its top page and its number of entries. */
public record Root(Page page, long entries) {}
