package io.packtree.internal.engine.merge;

import io.packtree.internal.engine.filter.Filters;
import io.packtree.internal.engine.policy.Finish;

/**
 * How the next step is to write.
 *
 * @param compressesAnew whether a sweep moves values from older dictionaries to the newest
 */
public record Orders(
    Finish finish, boolean compressesAnew, Filters ofMain, Filters ofRun, long stepEffort) {}
