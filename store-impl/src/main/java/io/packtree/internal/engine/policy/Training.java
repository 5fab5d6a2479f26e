package io.packtree.internal.engine.policy;

/**
 * What the {@link Policy} knows of one kind of dictionary.
 *
 * @param size a measure that grows with the store; 0 while a dictionary cannot pay
 * @param sizeAtLastTry 0 if there was none
 * @param mayBeUnfit whether it is missing, or may no longer suit what is written
 * @param tries those since the store last grew, or since the dictionary was last seen to fit
 */
public record Training(
    long size, long sizeAtLastTry, boolean mayBeUnfit, long bytesWrittenSince, int tries) {}
