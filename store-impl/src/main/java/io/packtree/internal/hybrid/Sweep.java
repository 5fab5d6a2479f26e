package io.packtree.internal.hybrid;

/**
 * One lap of the merge into the main tree that leaves out no leaf. It drops expired entries, tries
 * every key and value on the newest dictionary that is due for it, and finds out which dictionaries
 * are still needed. Nothing else adds to the main tree meanwhile.
 */
final class Sweep {
  /** The newest when it began. */
  final int keyDictionary;

  byte[] nextKey = {};

  /** That of the leaves that it has passed. */
  Packing found = Packing.NO_LONG_VALUES;

  Sweep(int keyDictionary) {
    this.keyDictionary = keyDictionary;
  }
}
