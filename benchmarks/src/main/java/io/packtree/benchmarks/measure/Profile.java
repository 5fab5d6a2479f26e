package io.packtree.benchmarks.measure;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Where each thread spent its processor time, as text for a terminal. */
final class Profile {
  private static final int METHODS = 30;
  private static final double SMALLEST_THREAD_SHARE = 0.02;

  private final Map<String, Samples> threads = new HashMap<>();
  private long total;

  /** Takes lines of the form {@code [thread tid=1];outer;inner 12}. */
  Profile(String collapsedStacks) {
    collapsedStacks.lines().filter(line -> !line.isBlank()).forEach(this::add);
  }

  private void add(String line) {
    int space = line.lastIndexOf(' ');
    long count = Long.parseLong(line.substring(space + 1));
    List<String> frames = List.of(line.substring(0, space).split(";", -1));
    // Threads of one pool differ only in their numbers.
    String thread = frames.get(0).replaceAll("^\\[|[-#]?\\d* ?tid=\\d+]$", "");
    threads.computeIfAbsent(thread, name -> new Samples()).add(frames, count);
    total += count;
  }

  String toText(String title) {
    StringBuilder text = new StringBuilder("=== " + title + ": " + total + " samples\n");
    threads.entrySet().stream()
        .filter(thread -> thread.getValue().count >= SMALLEST_THREAD_SHARE * total)
        .sorted((a, b) -> Long.compare(b.getValue().count, a.getValue().count))
        .forEach(thread -> text.append(describe(thread.getKey(), thread.getValue())));
    return text.append('\n').toString();
  }

  private String describe(String thread, Samples samples) {
    String heading = "\n" + line(samples.count, "thread " + thread);
    // What the JVM's compilers and collector do inside says nothing about a store.
    return thread.matches("(C1|C2|GC|G1|VM) .*")
        ? heading
        : heading
            + "    in the method itself\n"
            + top(samples.own)
            + "    with what it calls\n"
            + top(samples.inclusive);
  }

  private String top(Map<String, Long> methods) {
    return methods.entrySet().stream()
        .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
        .limit(METHODS)
        .map(method -> "    " + line(method.getValue(), method.getKey()))
        .collect(Collectors.joining());
  }

  private String line(long count, String name) {
    return String.format(Locale.ROOT, "%5.1f%%  %.110s\n", 100.0 * count / total, name);
  }

  private static final class Samples {
    final Map<String, Long> own = new TreeMap<>();
    final Map<String, Long> inclusive = new TreeMap<>();
    long count;

    /** Leaves out the frames that lead to every batch. */
    void add(List<String> frames, long samples) {
      count += samples;
      own.merge(frames.get(frames.size() - 1), samples, Long::sum);
      int first = Math.max(0, frames.indexOf("Phase.repeat")) + 1;
      for (String frame : Set.copyOf(frames.subList(first, frames.size()))) {
        if (!frame.contains("$$Lambda")) {
          inclusive.merge(frame, samples, Long::sum);
        }
      }
    }
  }
}
