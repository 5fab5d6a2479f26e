package io.packtree.integration;

import static io.packtree.integration.fixture.Application.PACKTREE;
import static io.packtree.integration.fixture.Application.ROCKSDB;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.ChildInstance;
import io.packtree.integration.fixture.Guarantee;
import io.packtree.integration.fixture.Instance;
import io.packtree.integration.fixture.OnBroker;
import io.packtree.integration.fixture.Workload;
import io.packtree.internal.kafka.spec.KafkaVersion;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.apache.commons.io.file.PathUtils;
import org.apache.kafka.streams.StreamsConfig;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Under exactly-once, Streams wipes a task if a store throws or has no offset. */
@ExtendWith(OnBroker.class)
class OnlyCopyTest {
  private static final Tally TALLY = new Tally();
  private static final Workload LOGGED_BESIDE_ROCKSDB = both(new Totals(), Tally.ON_ROCKSDB);

  private Application application;
  private Ledger ledger;
  private Path task;

  private static Workload both(Workload first, Workload second) {
    return (builder, input) -> {
      first.define(builder, input);
      second.define(builder, input);
    };
  }

  @BeforeEach
  void useExactlyOnce(Application application) throws Exception {
    this.application = application;
    application.use(Guarantee.EXACTLY_ONCE);
    // With no checkpoint but that of the close, a file has no dead pages for damage to fall in.
    application.set("packtree.checkpoint.interval.ms", 3_600_000);
    ledger = new Ledger(application, 1);
    task = application.taskDirectory("a", "0_0");
  }

  /** Adds input, and checks that the tallies have counted all of it, in this run and before. */
  private long run(String suppliers, Workload workload, Tally... tallies) throws Exception {
    Instance instance = application.startOn(suppliers, workload);
    ledger.send(2_000);
    application.awaitCommitted();
    for (Tally tally : tallies) {
      assertThat(tally.sumIn(instance)).isEqualTo(ledger.updates());
    }
    instance.stop();
    return instance.restoredRecords();
  }

  private Path dataFile(String store) {
    return task.resolve("packtree").resolve(store).resolve("data.packtree");
  }

  @Test
  void aStoreWithoutAChangelogIsRefusedWithoutRocksDbsJarAndMovesWithIt() throws Exception {
    run(ROCKSDB, TALLY);

    application.set(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, PACKTREE);
    ChildInstance child = application.startChild("a", Tally.class);
    child.awaitLogged("copying it needs org.rocksdb:rocksdbjni");
    child.awaitLogged("Keeping " + task);
    child.kill();

    run(PACKTREE, TALLY, TALLY);
  }

  @Test
  void aNeighbourOnRocksDbOutlivesASwitchAndARebuild() throws Exception {
    run(ROCKSDB, LOGGED_BESIDE_ROCKSDB);
    assertThat(run(PACKTREE, LOGGED_BESIDE_ROCKSDB, Tally.ON_ROCKSDB)).isZero();

    Files.writeString(dataFile(Totals.STORE), "damaged");

    assertThat(run(PACKTREE, LOGGED_BESIDE_ROCKSDB, Tally.ON_ROCKSDB)).isEqualTo(4_000);
  }

  @Test
  void aStoreThatCannotOpenCostsNoFile() throws Exception {
    Workload workload = both(Tally.ON_ROCKSDB, TALLY);
    run(PACKTREE, workload);
    Path file = dataFile(Tally.STORE);
    byte[] backup = Files.readAllBytes(file);
    Files.writeString(file, "damaged");

    assertThat(application.failToStartOn(PACKTREE, workload))
        .hasStackTraceContaining("Its files are untouched");

    assertThat(file).hasContent("damaged");
    Files.write(file, backup);
    run(PACKTREE, workload, TALLY, Tally.ON_ROCKSDB);
  }

  @Test
  void aStoreThatCannotFollowANewRetentionCostsNoFile() throws Exception {
    run(PACKTREE, both(TALLY, UnloggedWindows.WINDOWS.keptFor(Duration.ofDays(1))));
    Path file = dataFile(UnloggedWindows.STORE);
    Damage.flipABitInALeaf(file);

    Workload longer = both(TALLY, UnloggedWindows.WINDOWS.keptFor(Duration.ofDays(2)));
    assertThat(application.failToStartOn(PACKTREE, longer))
        .hasStackTraceContaining(file + " is damaged");

    assertThat(file).exists();
    run(PACKTREE, TALLY, TALLY);
  }

  @Test
  void aStoreThatFailsInUseSavesItsNeighbourFromTheWipe() throws Exception {
    run(PACKTREE, LOGGED_BESIDE_ROCKSDB);
    Path file = dataFile(Totals.STORE);
    Damage.flipABitInALeaf(file);
    int counted = ledger.updates();
    ledger.deleteAll();

    assertThat(application.failToStartOn(PACKTREE, LOGGED_BESIDE_ROCKSDB))
        .hasStackTraceContaining(file + " is damaged");

    Path rescued = task.resolveSibling("0_0.rescued1");
    assertThat(rescued.resolve("packtree").resolve(Totals.STORE)).doesNotExist();
    application.startOn(PACKTREE, LOGGED_BESIDE_ROCKSDB).stop();
    Path neighbour = Path.of("rocksdb", "pinned");
    PathUtils.deleteDirectory(task.resolve(neighbour));
    Files.move(rescued.resolve(neighbour), task.resolve(neighbour));
    Instance instance = application.startOn(PACKTREE, LOGGED_BESIDE_ROCKSDB);
    ledger.awaitTotalsIn(instance);
    assertThat(Tally.ON_ROCKSDB.sumIn(instance)).isGreaterThanOrEqualTo(counted);
  }

  @Test
  void theWayBackSparesANeighbourOnRocksDb() throws Exception {
    run(PACKTREE, LOGGED_BESIDE_ROCKSDB);

    if (KafkaVersion.AT_LEAST_4_3) {
      assertThat(application.failToStartOn(ROCKSDB, LOGGED_BESIDE_ROCKSDB))
          .hasStackTraceContaining("To return to RocksDB");
      assertThat(run(PACKTREE, LOGGED_BESIDE_ROCKSDB, Tally.ON_ROCKSDB)).isZero();
    } else {
      assertThat(run(ROCKSDB, LOGGED_BESIDE_ROCKSDB, Tally.ON_ROCKSDB)).isEqualTo(2_000);
    }
  }

  /** RocksDB has made an empty database for the first store by the time the second stops it. */
  @Test
  @Tag("kafka-4.4")
  void aRefusedWayBackChangesNoStore() throws Exception {
    Workload workload = both(TALLY, new Totals());
    run(PACKTREE, workload);

    assertThat(application.failToStartOn(ROCKSDB, workload))
        .hasStackTraceContaining("To return to RocksDB");
    assertThat(task.resolve("rocksdb").resolve(Tally.STORE)).isNotEmptyDirectory();

    assertThat(run(PACKTREE, workload, TALLY)).isZero();
  }

  @Test
  void aGlobalStoreThatCannotOpenCostsNoFile() throws Exception {
    application.createTopic("input-prices", 1);
    run(PACKTREE, new Prices());
    Path store = application.taskDirectory("a", "global").resolve("packtree").resolve(Prices.STORE);
    Files.delete(store.resolve("lock"));
    Files.createDirectory(store.resolve("lock"));

    assertThat(application.failToStartOn(PACKTREE, new Prices()))
        .hasStackTraceContaining("Cannot use its files");

    assertThat(store.resolve("data.packtree")).exists();
  }
}
