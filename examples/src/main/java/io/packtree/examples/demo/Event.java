package io.packtree.examples.demo;

import java.math.BigDecimal;

/** One row of the input. */
record Event(long id, long timestampMs, BigDecimal amount) {}
