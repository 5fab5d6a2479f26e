package io.packtree.benchmarks.result;

/**
 * One cell of a table.
 *
 * @param unit every unit is a cost, such as nanoseconds or bytes, so less is better
 */
public record Measurement(String table, String row, String unit, String peer, double value) {}
