package io.packtree.internal.kafka.rocksdb;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import io.packtree.internal.engine.file.LocalDisk;
import io.packtree.internal.kafka.directory.FileTrees;
import io.packtree.internal.kafka.directory.OffsetFile;
import io.packtree.internal.kafka.directory.OffsetFiles;
import io.packtree.internal.kafka.directory.StoreDirectory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Readies a stopped task for RocksDB, on any version of Streams, and deletes none of its state.
 *
 * <ol>
 *   <li>If the task has stores that are not PackTree's, its successor is built beside it, with
 *       their files and offsets only.
 *   <li>The task is renamed to {@code <task>.kept<number>}, which Streams neither wipes nor cleans.
 *       Its tripwires and offsets go with it, so renaming it back undoes everything.
 *   <li>The successor takes its place.
 * </ol>
 *
 * After a kill before step 2 the next run starts over, and after it only step 3 is left.
 */
public final class TaskReturn {
  private static final String SUCCESSOR = ".for-rocksdb";

  private static final String UNFINISHED = SUCCESSOR + "-unfinished";

  /**
   * What a run has done.
   *
   * @param kept where PackTree's state is now
   * @param neighbours the RocksDB stores that stay beside ones without an offset, and are also kept
   */
  public record Outcome(Path kept, List<ReturningStore> stores, Set<String> neighbours) {}

  private final Path task;

  /** The task's directory need not exist. */
  public TaskReturn(Path task) {
    this.task = task.toAbsolutePath().normalize();
  }

  /** The task whose successor a killed run has left under this name, or else the same path. */
  public static Path taskOf(Path directory) {
    String name = FileTrees.nameOf(directory);
    int end = name.indexOf(SUCCESSOR);
    return end > 0 ? directory.resolveSibling(name.substring(0, end)) : directory;
  }

  /** The directories of PackTree's stores, which nobody may have open during {@link #run}. */
  public List<Path> stores() throws IOException {
    return Files.notExists(task) ? List.of() : List.copyOf(new TaskSurvey(task).packTreeStores());
  }

  /** Returns null if the task holds nothing of PackTree's. */
  public @Nullable Outcome run() throws IOException {
    resume();
    if (Files.notExists(task)) {
      return null;
    }
    TaskSurvey survey = new TaskSurvey(task);
    if (!survey.needsRestoring() && survey.packTreeStores().isEmpty()) {
      return null;
    }
    List<ReturningStore> stores = new ArrayList<>();
    for (Path store : survey.packTreeStores()) {
      stores.add(ReturningStore.of(task, store, survey.isSuperseded(store)));
    }
    Path kept = FileTrees.unusedName(task, StoreDirectory.KEPT);
    if (!survey.needsRestoring()) {
      moveOut(survey, kept);
      return new Outcome(kept, stores, Set.of());
    }
    List<Path> neighbours = survey.filesOfNeighbours();
    if (!neighbours.isEmpty()) {
      buildSuccessor(neighbours, offsetsAfterwards(survey, stores));
    }
    rename(task, kept);
    resume();
    return new Outcome(kept, stores, survey.databases());
  }

  /** A successor holds only copies, so it can go if it is unfinished or its place is taken. */
  private void resume() throws IOException {
    FileTrees.delete(beside(UNFINISHED));
    if (Files.exists(beside(SUCCESSOR))) {
      rename(beside(SUCCESSOR), Files.notExists(task) ? task : beside(UNFINISHED));
      FileTrees.delete(beside(UNFINISHED));
    }
  }

  /** RocksDB runs here already. PackTree's older files may still be an only copy. */
  private void moveOut(TaskSurvey survey, Path kept) throws IOException {
    Replica replica = new Replica(task, kept);
    for (Path store : survey.packTreeStores()) {
      // A store of release 0.1.0 may lie inside another, and has then moved with it.
      if (Files.exists(store)) {
        replica.move(store);
      }
    }
    for (String name : List.of(StoreDirectory.PLAIN_NAMES, StoreDirectory.ESCAPED_NAMES)) {
      if (FileTrees.children(task.resolve(name)).isEmpty()) {
        Files.deleteIfExists(task.resolve(name));
      }
    }
  }

  private void buildSuccessor(List<Path> files, Map<TopicPartition, Long> offsets)
      throws IOException {
    Replica successor = new Replica(task, beside(UNFINISHED));
    for (Path file : files) {
      successor.copy(file);
    }
    successor.writeOffsets(offsets);
    successor.sync();
    rename(beside(UNFINISHED), beside(SUCCESSOR));
  }

  /**
   * An offset stays only if its topic's name proves it to be that of a RocksDB database. Any other
   * store is replayed from the start. It gets "nothing yet", which before Kafka 4.3 saves the
   * neighbours from the wipe that a missing offset means under exactly-once. Global stores have
   * neither that value nor that wipe.
   */
  private Map<TopicPartition, Long> offsetsAfterwards(
      TaskSurvey survey, List<ReturningStore> stores) throws IOException {
    Map<TopicPartition, Long> offsets = new HashMap<>();
    if (FileTrees.nameOf(task).equals("global")) {
      return offsets;
    }
    for (ReturningStore store : stores) {
      store.changelogs().forEach(log -> offsets.put(log, OffsetFiles.NOTHING_YET));
    }
    List<String> proven =
        survey.databases().stream().map(name -> ReturningStore.topicOf(task, name)).toList();
    new OffsetFile(task.resolve(OffsetFiles.OF_THE_TASK))
        .read()
        .forEach(
            (log, offset) -> {
              if (!log.topic().endsWith(OffsetFiles.HIDDEN)) {
                offsets.put(log, proven.contains(log.topic()) ? offset : OffsetFiles.NOTHING_YET);
              }
            });
    return offsets;
  }

  private Path beside(String suffix) {
    return task.resolveSibling(FileTrees.nameOf(task) + suffix);
  }

  private static void rename(Path from, Path to) throws IOException {
    Files.move(from, to, ATOMIC_MOVE);
    new LocalDisk(to.resolveSibling("")).syncNames();
  }
}
