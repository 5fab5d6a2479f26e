package io.packtree.cli;

import static java.util.stream.Collectors.joining;

import io.packtree.internal.engine.entry.Envelope;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Keys and values by their types, times as times, and headers apart from the value. */
record ReadableForm(Store store, Type keys, Type values) implements Form {
  private static final String NOTHING = "-";
  private static final String TIMESTAMP = "timestamp";
  private static final String HEADERS = "headers";

  private Envelope envelope() {
    return store.kind().envelope();
  }

  @Override
  public void printHeading(PrintWriter out) {
    String asOf = store.commitTime() == null ? "" : ", as of " + store.commitTime();
    out.println(Escapes.message("# " + store.directory() + ": " + store.kindName() + asOf));
    List<String> columns = new ArrayList<>(List.of("key (" + keys + ")"));
    columns.addAll(store.kind().timeNames());
    if (envelope().hasTimestamp()) {
      columns.add(TIMESTAMP);
    }
    if (envelope().hasHeaders()) {
      columns.add(HEADERS);
    }
    columns.add("value (" + values + ")");
    out.println("# " + String.join("\t", columns));
  }

  @Override
  public void printColumns(Entry entry, PrintWriter out) {
    Value value = Value.of(entry.value(), envelope());
    out.print(keys.toText(entry.key()) + "\t");
    for (String time : times(entry, value).values()) {
      out.print(Objects.requireNonNullElse(time, NOTHING) + "\t");
    }
    if (envelope().hasHeaders()) {
      String headers = value.headers().stream().map(ReadableForm::toText).collect(joining(", "));
      out.print((value.headers().isEmpty() ? NOTHING : headers) + "\t");
    }
    out.println(values.toText(value.payload()));
  }

  @Override
  public void printJson(Entry entry, PrintWriter out) {
    Value value = Value.of(entry.value(), envelope());
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    fields.put("store", store.directory().toString());
    fields.put("key", keys.toJson(entry.key()));
    fields.putAll(times(entry, value));
    if (envelope().hasHeaders()) {
      fields.put(HEADERS, value.headers().stream().map(ReadableForm::toJson).toList());
    }
    fields.put("value", values.toJson(value.payload()));
    out.println(Json.of(fields));
  }

  private Map<String, @Nullable String> times(Entry entry, Value value) {
    Map<String, @Nullable String> times = new LinkedHashMap<>();
    entry.times().forEach((name, timeMs) -> times.put(name, Times.format(timeMs)));
    if (envelope().hasTimestamp()) {
      times.put(TIMESTAMP, Times.format(value.timestampMs()));
    }
    return times;
  }

  private static String toText(Value.Header header) {
    byte[] value = header.value();
    return Type.STRING.toText(header.name())
        + (value == null ? "" : "=" + Guess.of(value).toText(value));
  }

  /** One value is too little to guess from where a program relies on the result. */
  private static Map<String, @Nullable Object> toJson(Value.Header header) {
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    fields.put("key", Type.STRING.toJson(header.name()));
    fields.put("value", header.value() == null ? null : Type.STRING.toJson(header.value()));
    return fields;
  }
}
