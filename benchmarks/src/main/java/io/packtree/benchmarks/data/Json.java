package io.packtree.benchmarks.data;

import java.util.List;

/** Writes one compact JSON object. Names and texts must need no escapes. */
final class Json {
  private final StringBuilder text = new StringBuilder("{");

  Json add(String name, String value) {
    field(name).append('"').append(value).append('"');
    return this;
  }

  Json add(String name, Number value) {
    field(name).append(value);
    return this;
  }

  Json add(String name, Json value) {
    field(name).append(value);
    return this;
  }

  Json add(String name, List<Json> values) {
    field(name).append('[');
    for (int at = 0; at < values.size(); at++) {
      text.append(at == 0 ? "" : ",").append(values.get(at).text).append('}');
    }
    text.append(']');
    return this;
  }

  private StringBuilder field(String name) {
    return text.append(text.length() == 1 ? "\"" : ",\"").append(name).append("\":");
  }

  @Override
  public String toString() {
    return text + "}";
  }
}
