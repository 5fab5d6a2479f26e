package io.packtree.internal.kafka.settings;

import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Points out settings that probably do not do what was meant, but must not stop the start. */
final class SettingWarnings {
  private static final Logger LOG = LoggerFactory.getLogger(SettingWarnings.class);

  /**
   * Every store reads the settings each time that it opens, but one search and one warning will do.
   */
  private static final Set<String> LOGGED = ConcurrentHashMap.newKeySet();

  private static final Map<String, Optional<String>> RESEMBLED = new ConcurrentHashMap<>();

  private SettingWarnings() {}

  /** Takes the names of an application's properties. */
  static void ofIgnoredNames(Set<String> names) {
    for (String name : names) {
      if (!SettingNames.hasOurPrefix(name)) {
        resembledBy(name).ifPresent(meant -> ofProperty(name, meant));
      }
    }
    for (String name : System.getProperties().stringPropertyNames()) {
      resembledBy(name)
          .filter(meant -> !names.contains(meant)) // Or else the application has passed it on.
          .ifPresent(meant -> ofSystemProperty(name, meant));
    }
  }

  static void ofCacheBeyondHeap(long cacheBytes, long heapBytes, long usedBytes) {
    warn(
        ("%s is %s bytes, but the cache is on the heap, which has %s bytes. PackTree uses a cache"
                + " of %s bytes. Lower the setting, or raise -Xmx.")
            .formatted(SettingNames.CACHE_BYTES, cacheBytes, heapBytes, usedBytes));
  }

  private static Optional<String> resembledBy(String name) {
    return RESEMBLED.computeIfAbsent(name, SettingNames::resembledBy);
  }

  private static void ofProperty(String name, String meant) {
    warn("PackTree ignores %s. Did you mean %s?".formatted(SettingNames.visible(name), meant));
  }

  private static void ofSystemProperty(String name, String meant) {
    warn(
        "PackTree does not read the system property %s. Set %s in the properties of Kafka Streams."
            .formatted(SettingNames.visible(name), meant));
  }

  private static void warn(String warning) {
    if (LOGGED.add(warning)) {
      LOG.warn("{}", warning);
    }
  }
}
