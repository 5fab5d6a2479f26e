package io.packtree.benchmarks.nexmark.run;

import org.apache.kafka.streams.StreamsConfig;

/** Streams' default guarantee, and the other one. */
public enum Guarantee {
  AT_LEAST_ONCE("at least once", StreamsConfig.AT_LEAST_ONCE),
  EXACTLY_ONCE("exactly once", StreamsConfig.EXACTLY_ONCE_V2);

  final String label;
  final String setting;

  Guarantee(String label, String setting) {
    this.label = label;
    this.setting = setting;
  }
}
