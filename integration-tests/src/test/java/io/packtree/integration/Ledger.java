package io.packtree.integration;

import static io.packtree.integration.fixture.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.Instance;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.QueryableStoreTypes;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;

/** Feeds {@link Totals} seeded input, and keeps in a TreeMap what its store must then hold. */
final class Ledger {
  private static final int IDS = 2_000;

  private final Application application;
  private final int partitions;
  private final SplittableRandom random = new SplittableRandom(1);
  // Serialized longs sort as unsigned numbers.
  private final NavigableMap<Long, Long> totals = new TreeMap<>(Long::compareUnsigned);
  private long timestampMs = 1_700_000_000_000L;
  private int updates;

  Ledger(Application application, int partitions) throws Exception {
    this.application = application;
    this.partitions = partitions;
    application.createTopic("input", partitions);
  }

  /** Sends updates, of which one in eight is a delete. Each gives one changelog record. */
  void send(int count) throws Exception {
    List<ProducerRecord<Long, Long>> records = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      long id = nextId();
      if (random.nextInt(8) == 0 && totals.containsKey(id)) {
        totals.remove(id);
        records.add(record(id, Totals.DELETE));
      } else {
        long amount = random.nextLong(1, 1L << random.nextInt(1, 40));
        totals.merge(id, amount, Long::sum);
        records.add(record(id, amount));
      }
    }
    updates += count;
    application.send(records);
  }

  /** Deletes every total. */
  void deleteAll() throws Exception {
    application.send(totals.keySet().stream().map(id -> record(id, Totals.DELETE)).toList());
    updates += totals.size();
    totals.clear();
  }

  /** Sends a command to every partition. */
  void command(long command) throws Exception {
    List<ProducerRecord<Long, Long>> records = new ArrayList<>();
    for (long partition = 0; partition < partitions; partition++) {
      records.add(record(partition, command));
    }
    application.send(records);
  }

  /** Asks for a commit, and waits for it. */
  void commit() throws Exception {
    command(Totals.COMMIT);
    application.awaitCommitted();
  }

  /** Returns how many updates have been sent. */
  int updates() {
    return updates;
  }

  /** Returns a copy of the totals as they must be now, in the store's order. */
  NavigableMap<Long, Long> totals() {
    return new TreeMap<>(totals);
  }

  /** Waits until a scan of the instance gives exactly the totals. */
  void awaitTotalsIn(Instance instance) {
    eventually(() -> assertTotalsIn(instance));
  }

  void assertTotalsIn(Instance instance) {
    List<Map.Entry<Long, Long>> found = entries(store(instance).all());
    if (partitions > 1) {
      found.sort(Map.Entry.comparingByKey(totals.comparator()));
    }
    assertSame(found, totals);
  }

  /** Asserts the same entries in the same order, and names the first that differs. */
  static void assertSame(List<Map.Entry<Long, Long>> found, Map<Long, Long> expected) {
    Iterator<Map.Entry<Long, Long>> wanted = expected.entrySet().iterator();
    for (int i = 0; i < found.size() && wanted.hasNext(); i++) {
      Map.Entry<Long, Long> entry = wanted.next();
      if (!entry.equals(found.get(i))) {
        fail("Entry %d is %s instead of %s", i, found.get(i), entry);
      }
    }
    assertThat(found.size()).as("entries").isEqualTo(expected.size());
  }

  static ReadOnlyKeyValueStore<Long, Long> store(Instance instance) {
    return instance.store(Totals.STORE, QueryableStoreTypes.keyValueStore());
  }

  /** Reads the iterator to its end, and closes it. */
  static List<Map.Entry<Long, Long>> entries(KeyValueIterator<Long, Long> iterator) {
    try (iterator) {
      List<Map.Entry<Long, Long>> entries = new ArrayList<>();
      while (iterator.hasNext()) {
        KeyValue<Long, Long> entry = iterator.next();
        entries.add(Map.entry(entry.key, entry.value));
      }
      return entries;
    }
  }

  /** Mostly dense ids on both sides of zero, and some that are spread over all 64 bits. */
  private long nextId() {
    long n = random.nextInt(IDS);
    return n % 10 == 0 ? n * 0x9E3779B97F4A7C15L : n - IDS / 4;
  }

  private ProducerRecord<Long, Long> record(long id, long amount) {
    timestampMs += 10;
    return new ProducerRecord<>(
        application.input().name(), Math.floorMod(id, partitions), timestampMs, id, amount);
  }
}
