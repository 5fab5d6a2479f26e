package io.packtree.examples.demo;

import io.packtree.examples.internal.EventTopic;
import io.packtree.examples.internal.TotalsApplication;
import io.packtree.examples.internal.TotalsApplication.Total;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import org.apache.commons.io.file.PathUtils;

/** A workload in a topic of its own, on which each store is tried in the same way. */
record Trial(String brokerAddress, String topic, Workload workload, Path stateDirectory) {
  private EventTopic input() {
    return new EventTopic(brokerAddress, topic);
  }

  void publish() throws ExecutionException, InterruptedException {
    input()
        .publish(
            workload.events().size(),
            i -> {
              Event event = workload.events().get(i);
              return new EventTopic.Entry(event.id(), event.timestampMs(), workload.units(event));
            });
  }

  /** Totals the events, stops, deletes the local state, restores it and checks every total. */
  Result run(Store store, Progress progress)
      throws ExecutionException, InterruptedException, IOException {
    long count = workload.events().size();
    Properties settings =
        input().settings(applicationId(store), store.suppliersClass(), stateDirectory);
    // Neither store should pay for the garbage of the one before it.
    System.gc();

    progress.begin(store.name() + ": totalling");
    Duration processing;
    try (TotalsApplication application =
        new TotalsApplication(topic, count, Total.AMOUNTS, settings)) {
      processing = application.process(done -> progress.advance(done, count));
    }
    long bytesOnDisk = PathUtils.sizeOfDirectory(stateDirectory.resolve(applicationId(store)));
    progress.end();

    progress.begin(store.name() + ": deleting the state, restoring and querying");
    Duration restore;
    try (TotalsApplication application =
        new TotalsApplication(topic, count, Total.AMOUNTS, settings)) {
      restore = application.loseStateAndRestore(done -> progress.advance(done, count));
      Optional<String> difference = workload.totals().firstDifference(application.queryAll());
      if (difference.isPresent()) {
        throw new IllegalStateException(store.name() + " is wrong: " + difference.get());
      }
    }
    progress.end();
    return new Result(store, count * 1e9 / processing.toNanos(), restore, bytesOnDisk);
  }

  private String applicationId(Store store) {
    return topic + "-" + store.name();
  }
}
