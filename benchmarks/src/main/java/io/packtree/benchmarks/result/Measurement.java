package io.packtree.benchmarks.result;

/**
 * One figure.
 *
 * @param detail what else was measured of the row, or empty for the row's own figure
 * @param unit every unit is a cost, such as nanoseconds or bytes, so less is better
 */
public record Measurement(
    String table, String row, String detail, String unit, String peer, double value) {}
