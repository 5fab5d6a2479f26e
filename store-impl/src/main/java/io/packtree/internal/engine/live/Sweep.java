package io.packtree.internal.engine.live;

import io.packtree.internal.engine.dictionary.DictionaryUse;

/**
 * One lap of the merge into the main tree that leaves out no leaf. It drops expired entries, tries
 * every key and value on the newest dictionary that is due for it, and finds out which dictionaries
 * are still needed. Nothing else adds to the main tree meanwhile.
 */
public final class Sweep {
  /** The newest when it began. */
  public final int keyDictionary;

  public byte[] nextKey = {};

  /** That of the leaves that it has passed. */
  public DictionaryUse found = DictionaryUse.NO_LONG_VALUES;

  public Sweep(int keyDictionary) {
    this.keyDictionary = keyDictionary;
  }
}
