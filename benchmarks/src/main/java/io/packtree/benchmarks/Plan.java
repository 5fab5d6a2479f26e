package io.packtree.benchmarks;

import io.packtree.benchmarks.data.Dataset;
import io.packtree.benchmarks.data.KeyShape;
import io.packtree.benchmarks.data.RecordSet;
import io.packtree.benchmarks.data.RecordTable;
import io.packtree.benchmarks.data.Records;
import io.packtree.benchmarks.data.ValueShape;
import io.packtree.benchmarks.store.Effort;
import io.packtree.benchmarks.store.Peer;
import io.packtree.benchmarks.suite.AggregateSuite;
import io.packtree.benchmarks.suite.BrokerSuite;
import io.packtree.benchmarks.suite.DeduplicationSuite;
import io.packtree.benchmarks.suite.EmptyRangeSuite;
import io.packtree.benchmarks.suite.ExpirySuite;
import io.packtree.benchmarks.suite.ForeignKeySuite;
import io.packtree.benchmarks.suite.GrowthSuite;
import io.packtree.benchmarks.suite.JoinSuite;
import io.packtree.benchmarks.suite.KeyValueSuite;
import io.packtree.benchmarks.suite.ListSuite;
import io.packtree.benchmarks.suite.ManyStoresSuite;
import io.packtree.benchmarks.suite.SessionSuite;
import io.packtree.benchmarks.suite.Setup;
import io.packtree.benchmarks.suite.SizeSuite;
import io.packtree.benchmarks.suite.TableSuite;
import io.packtree.benchmarks.suite.TakeoverSuite;
import io.packtree.benchmarks.suite.VersionedSuite;
import io.packtree.benchmarks.suite.WindowAggregateSuite;
import io.packtree.benchmarks.suite.WindowSuite;
import io.packtree.codecs.Codec;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Everything that is measured, in the order of the report. */
final class Plan {
  static final String COUNTS = "4M clustered Long keys, timestamped counts";
  private static final String TEXT = "1M text keys, 250-byte values";

  /** The tables that get a chart, and its file. */
  static final Map<String, String> CHARTS = Map.of(COUNTS, "counts.png", TEXT, "text.png");

  private static final String SHAPES = "Up to 1M counts by ";

  /** Begins the titles of the tables on records, so that they can be chosen together. */
  private static final String RECORDS = "Records, ";

  private static final int MILLION = 1_000_000;
  private static final int TABLE_BYTES = 600 * MILLION;
  private static final int SMALL_BUDGET_BYTES = 8 << 20;

  private static final List<Peer> RIVALS = List.of(Peer.PACKTREE, Peer.ROCKSDB);
  private static final List<Peer> ON_RECORDS =
      List.of(Peer.PACKTREE, Peer.ROCKSDB, Peer.ROCKSDB_LZ4, Peer.ROCKSDB_ZSTANDARD);
  private static final List<Peer> ALL_KINDS =
      List.of(Peer.PACKTREE, Peer.ROCKSDB, Peer.ROCKSDB_TUNED, Peer.IN_MEMORY, Peer.LMDB);

  /** Enough to judge a change to the engine. */
  private static final Pattern CORE =
      Pattern.compile(
          "Records, (table of .*(flights|artworks)|deduplication|foreign key|sessions|uncached|100 stores|growth)|4M clustered|1M text|Window stores");

  private interface Suite {
    void run(Setup setup) throws Exception;
  }

  private final Effort effort;
  private final Path dataDirectory;
  private final List<Job> jobs = new ArrayList<>();

  private Plan(Effort effort, Path dataDirectory) {
    this.effort = effort;
    this.dataDirectory = dataDirectory;
  }

  static List<Job> jobs(Effort effort, Path dataDirectory) {
    Plan plan = new Plan(effort, dataDirectory);
    plan.addWorkloadsOnRecords();
    plan.addLimitsOnRecords();
    plan.addKeyValueStores();
    plan.addRivalries();
    plan.addCodecsInTheTree();
    CodecJobs.addTo(plan.jobs, effort, dataDirectory);
    // Last, since their broker runs until all jobs have ended.
    NexmarkJobs.addTo(plan.jobs, effort);
    return plan.jobs;
  }

  static boolean isCore(Job job) {
    return CORE.matcher(job.table()).lookingAt()
        && RIVALS.stream().anyMatch(peer -> peer.label().equals(job.peer()));
  }

  private void addWorkloadsOnRecords() {
    for (RecordSet set : List.of(RecordSet.FLIGHTS, RecordSet.ARTWORKS, RecordSet.ORDERS)) {
      add(
          RECORDS + "table of " + set.labelIn(dataDirectory),
          ON_RECORDS,
          setup -> TableSuite.run(setup, load(set), TABLE_BYTES));
    }
    add(
        onFlights("small table"),
        ON_RECORDS,
        setup -> TableSuite.run(setup, flights(), TABLE_BYTES / 10));
    add(RECORDS + "deduplication", ON_RECORDS, DeduplicationSuite::run);
    add(RECORDS + "expiry", RIVALS, ExpirySuite::run);
    add(RECORDS + "foreign key", ON_RECORDS, ForeignKeySuite::run);
    add(
        onFlights("join"),
        ON_RECORDS,
        setup -> JoinSuite.fromEmpty(setup, flights()),
        setup -> JoinSuite.fromChangelog(setup, flights()));
    add(RECORDS + "sessions", ON_RECORDS, SessionSuite::fromEmpty, SessionSuite::fromChangelog);
    add(
        onFlights("lists"),
        ON_RECORDS,
        setup -> ListSuite.fromEmpty(setup, flights()),
        setup -> ListSuite.fromChangelog(setup, flights()));
    add(onFlights("versions"), RIVALS, setup -> VersionedSuite.run(setup, flights()));
    add(RECORDS + "empty ranges", ON_RECORDS, EmptyRangeSuite::run);
    add(RECORDS + "one copy of each set", ON_RECORDS, setup -> SizeSuite.run(setup, dataDirectory));
  }

  private void addLimitsOnRecords() {
    if (System.getProperty("os.name", "").equals("Linux")) {
      add(
          onFlights("uncached table"),
          RIVALS,
          setup -> TableSuite.runUncached(setup, flights(), TABLE_BYTES));
    }
    add(
        onFlights("100 stores"),
        RIVALS,
        setup -> ManyStoresSuite.run(setup, flights(), TABLE_BYTES));
    addGrowth(
        onFlights("growth from 5 to 50 times 8 MiB"),
        RIVALS,
        setup -> {
          Records flights = flights();
          return new GrowthSuite(
              setup,
              SMALL_BUDGET_BYTES,
              bytes -> RecordTable.ofBytes(flights, bytes),
              5 * SMALL_BUDGET_BYTES,
              true);
        });
  }

  private String onFlights(String workload) {
    return RECORDS + workload + " of " + RecordSet.FLIGHTS.labelIn(dataDirectory);
  }

  private Records flights() {
    return load(RecordSet.FLIGHTS);
  }

  private Records load(RecordSet set) {
    Records records = set.load(dataDirectory);
    // The store is not to pay for collecting what the loading left.
    System.gc();
    return records;
  }

  private void addKeyValueStores() {
    addKeyValue(COUNTS, dataset(KeyShape.LONGS, ValueShape.TIMESTAMPED_COUNT), 4 * MILLION, true);
    addKeyValue(TEXT, dataset(KeyShape.TEXT, ValueShape.TEXT), MILLION, true);
    for (KeyShape keys : KeyShape.values()) {
      if (keys != KeyShape.LONGS && keys.fileIn(dataDirectory).map(Files::exists).orElse(true)) {
        addKeyValue(
            SHAPES + keys.label(), dataset(keys, ValueShape.TIMESTAMPED_COUNT), MILLION, false);
      }
    }
  }

  private void addKeyValue(String table, IntFunction<Dataset> ofSize, int size, boolean thorough) {
    Function<Setup, KeyValueSuite> suite =
        setup ->
            new KeyValueSuite(
                thorough ? setup : new Setup(setup.peer(), effort.brief(), setup.out()),
                ofSize,
                size);
    add(
        table,
        thorough ? ALL_KINDS : RIVALS,
        setup -> suite.apply(setup).putInOrderAndUse(thorough),
        setup -> suite.apply(setup).putInRandomOrder(),
        setup -> suite.apply(setup).restoreSorted(),
        setup -> suite.apply(setup).restoreShuffled());
  }

  private void addRivalries() {
    add(
        "Window stores, 1.5M events over 100K Long keys",
        RIVALS,
        setup -> new WindowSuite(setup).count(),
        setup -> new WindowSuite(setup).join());
    add("count() on a real broker, 2.4M events over 2M ids", RIVALS, BrokerSuite::run);
    add("Switching from RocksDB, 4M counts", List.of(Peer.PACKTREE), TakeoverSuite::run);
    add(
        "Aggregate over 4M counts",
        RIVALS,
        setup -> AggregateSuite.sumOfCounts(setup, 4 * MILLION),
        setup -> AggregateSuite.firstSumOfCounts(setup, 4 * MILLION),
        setup -> AggregateSuite.sumBehindHeaders(setup, 4 * MILLION),
        setup -> WindowAggregateSuite.run(setup, 4 * MILLION));
    IntFunction<Dataset> text = dataset(KeyShape.TEXT, ValueShape.TEXT);
    addGrowth(
        "Growth: 400K and 4M text entries in 98 MiB",
        RIVALS,
        setup -> new GrowthSuite(setup, Peer.MEMORY_BYTES, text, 400_000, false));
    IntFunction<Dataset> counts = dataset(KeyShape.LONGS, ValueShape.TIMESTAMPED_COUNT);
    addGrowth(
        "Growth: 3.6M and 36M counts in 16 MiB",
        List.of(Peer.PACKTREE),
        setup -> new GrowthSuite(setup, 16 << 20, counts, 3_600_000, false));
  }

  private void addGrowth(String table, List<Peer> peers, Function<Setup, GrowthSuite> suite) {
    add(
        table,
        peers,
        setup -> suite.apply(setup).runSmaller(),
        setup -> suite.apply(setup).runLarger());
  }

  private void addCodecsInTheTree() {
    for (Codec codec : Codec.values()) {
      jobs.add(
          new Job(
              "Codecs in the tree, 16M keys of the paper's data",
              codec.label(),
              out -> AggregateSuite.inTree(codec, 16 * MILLION, effort, out)));
    }
  }

  private IntFunction<Dataset> dataset(KeyShape keys, ValueShape values) {
    return size -> keys.dataset(size, values, dataDirectory);
  }

  /** Adds a job for each peer. */
  private void add(String table, List<Peer> peers, Suite... parts) {
    for (Peer peer : peers) {
      Function<Suite, Job.Part> forPeer = part -> out -> part.run(new Setup(peer, effort, out));
      jobs.add(new Job(table, peer.label(), Stream.of(parts).map(forPeer).toList()));
    }
  }
}
